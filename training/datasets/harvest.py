"""Model-labelled lines from pages that have no boxes, on which readings agree or are sure."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne

from ocr_core.arrays import Grey
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.load.pictures import PictureFile
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind
from ocr_core.recognition.classify import read_segments
from ocr_core.recognition.model import Model
from ocr_core.recognition.recogniser import Effort
from ocr_core.recognition.row import Row, legible_count
from ocr_core.recognition.strips import MARGIN
from training.datasets import real
from training.datasets.page import Label, LabelledPage

SCANS, AMERICAN = ("unlabelled",), ("us-scans", "us-photos")
_Record = dict[str, Any]
_BACK = 2
_SURE, _SURE_ALONE = 0.8, 0.95  # a line's least confidence, with other readings and without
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


def _record(segment: TextSegment, text: str, is_agreed: bool) -> _Record:
    spine = segment.centre_line.round(1).tolist()
    return {
        "spine": spine,
        "height": round(segment.height, 1),
        "text": text,
        "is_agreed": is_agreed,
    }


def _from_scans(folder: Path, pipeline: Pipeline) -> Iterator[_Record]:
    """Yield the lines of scanner PDFs. A second page is a slip's back, and is never agreed on."""
    layers = {path: text_layer(path).split() for path in sorted(folder.glob("images/*.pdf"))}
    files_with = Counter(word for words in layers.values() for word in set(words))
    for path, theirs in layers.items():
        with PictureFile(path.read_bytes(), path.name) as file:
            pictures = {number: file.page(number) for number in (1, _BACK)[: file.page_count]}
        for number, picture in pictures.items():
            rows = pipeline.recognise(picture).rows
            # Most backs are bare, and show only the front in a mirror.
            if number == _BACK and legible_count(rows) <= 0.9 * sum(len(row.text) for row in rows):
                continue
            for row in rows:
                for segment, ours in _segments(row):
                    # The scanner fails on many a font, and those have most to teach.
                    sure = ours if row.confidences.min() > _SURE_ALONE else None
                    text = (agreed_text(ours, theirs, files_with) or sure) if number == 1 else None
                    place = {"set": folder.name, "file": path.name, "page": number}
                    if text or ours:
                        yield place | _record(segment, text or ours, bool(text))


def _from_pictures(folder: Path, pipeline: Pipeline) -> Iterator[_Record]:
    """Yield the lines of pictures. Agreed on is what all cuts of a line read alike and surely."""
    recogniser = pipeline.model.recogniser
    for record in real.records(folder, left_out=False):
        name = Path(record["image"]).name
        picture = _page(folder, name, 1)
        found = [one for row in pipeline.recognise(picture).rows for one in _segments(row)]
        segments = [segment for segment, _ in found]
        voted = read_segments(Pyramid(picture), segments, recogniser, Effort.EXHAUSTIVE)
        for (segment, first), row in zip(found, voted, strict=True):
            if row:
                is_alike = first.split() == row.text.split() and not (
                    row.view.vote and row.view.vote.disputed.size
                )
                is_agreed = is_alike and bool(row.confidences.min() > _SURE)
                yield {"set": folder.name, "file": name} | _record(segment, row.text, is_agreed)


def harvest(data: Path, model: Model, labels: Path) -> None:
    pipeline = Pipeline(Options(Kind.RECEIPT), model)
    records = [record for name in SCANS for record in _from_scans(data / name, pipeline)]
    for folder in filter(Path.exists, (data / name for name in AMERICAN)):
        records += _from_pictures(folder, pipeline)
    labels.write_text("".join(f"{json.dumps(record)}\n" for record in records))
    agreed = sum(bool(record["is_agreed"]) for record in records)
    print(f"{len(records)} lines, {agreed} of them agreed on")


def _page(folder: Path, name: str, number: int) -> Grey:
    with PictureFile((folder / "images" / name).read_bytes(), name) as file:
        return file.page(number)


def _pages(data: Path, labels: Path, wanted: Callable[[_Record], bool]) -> list[LabelledPage]:
    defaults = {"set": SCANS[0], "page": 1, "is_agreed": True}
    every = (defaults | json.loads(line) for line in labels.read_text("utf-8").splitlines())
    pages = []
    for (folder, name, number), lines in groupby(
        filter(wanted, every), itemgetter("set", "file", "page")
    ):
        found = [Label(TextSegment(np.array(r["spine"]), r["height"]), r["text"]) for r in lines]
        if (data / folder).exists():
            pages.append(LabelledPage(_page(data / folder, name, number), found))
    return pages


def harvested_pages(
    data: Path, labels: Path, sets: tuple[str, ...], disputed_too: bool = False
) -> list[LabelledPage]:
    def is_wanted(line: _Record) -> bool:
        return line["set"] in sets and line["page"] == 1 and (disputed_too or line["is_agreed"])

    return _pages(data, labels, is_wanted)


def harvested_backs(data: Path, labels: Path) -> list[LabelledPage]:
    return _pages(data, labels, lambda line: line["page"] == _BACK) if labels.exists() else []


def transcribed_pages(data: Path) -> list[LabelledPage]:
    """Return lines on which the readings disagreed, and that a model has labelled by looking."""
    return _pages(data, Path(__file__).with_name("transcribed.jsonl"), bool)
