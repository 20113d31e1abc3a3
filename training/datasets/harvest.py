"""Model-labelled lines from scanner PDFs, on which our OCR and the scanner's own agree."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np
import pypdfium2
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne

from ocr_core.layout.geometry import TextSegment
from ocr_core.load.pictures import PictureFile
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind
from ocr_core.recognition.model import Model
from ocr_core.recognition.row import Row
from ocr_core.recognition.strips import MARGIN
from training.datasets.page import Label, LabelledPage

_COMMON_FROM = 3  # files in which the scanner read a word, before it may overrule ours


def text_layer(path: Path) -> str:
    """Return the text layer of a PDF's first page."""
    document = pypdfium2.PdfDocument(path)
    try:
        return str(document[0].get_textpage().get_text_range())
    finally:
        document.close()


def agreed_text(ours: str, theirs: list[str], files_with: Counter[str]) -> str | None:
    """Return our line if the scanner's OCR saw it too. Its common words correct our rare ones."""
    words = []
    for word in ours.split():
        near = extractOne(word, theirs, scorer=Levenshtein.distance, score_cutoff=len(word) // 4)
        common = near and files_with[near[0]] >= max(_COMMON_FROM, 3 * files_with[word])
        is_word = near and near[0].rstrip(".:").isalpha() and len(near[0]) == len(word)
        words.append(near[0] if near and common and is_word else word)
    if len(ours) < 4:
        return ours if ours in theirs else None
    return " ".join(words) if "".join(words) in "".join(theirs) else None


def _segments(row: Row) -> Iterator[tuple[TextSegment, str]]:
    for segment in row.segments:
        left, right = segment.centre_line[[0, -1], 0] + np.array([-1, 1]) * MARGIN * segment.height
        text = "".join(c for c, x in zip(row.text, row.xs, strict=True) if left <= x <= right)
        yield segment.moved(row.page.inverse), text.strip()


def harvest(folder: Path, model: Model, labels: Path) -> None:
    layers = {path: text_layer(path).split() for path in sorted(folder.glob("*.pdf"))}
    files_with = Counter(word for words in layers.values() for word in set(words))
    pipeline, records = Pipeline(Options(Kind.RECEIPT), model), []
    for path, theirs in layers.items():
        with PictureFile(path.read_bytes(), path.name) as file:
            rows = pipeline.recognise(file.page(1)).rows
        records += [
            {"file": path.name, "spine": segment.centre_line.tolist(), "height": segment.height}
            | {"text": text or ours, "is_agreed": bool(text)}
            for row in rows
            for segment, ours in _segments(row)
            if (text := agreed_text(ours, theirs, files_with)) or ours
        ]
    labels.write_text("".join(f"{json.dumps(record)}\n" for record in records))
    agreed = sum(bool(record["is_agreed"]) for record in records)
    print(f"{len(records)} lines from {len(layers)} files, {agreed} of them agreed on")


def harvested_pages(folder: Path, labels: Path, disputed_too: bool = False) -> list[LabelledPage]:
    pages = []
    every = map(json.loads, labels.read_text().splitlines())
    records = (record for record in every if disputed_too or record.get("is_agreed", True))
    for name, lines in groupby(records, lambda record: record["file"]):
        found = [Label(TextSegment(np.array(r["spine"]), r["height"]), r["text"]) for r in lines]
        with PictureFile((folder / name).read_bytes(), name) as file:
            pages.append(LabelledPage(file.page(1), found))
    return pages
