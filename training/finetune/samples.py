"""From a workspace's labels to the text segments that the recogniser would be shown."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.arrays import Floats
from ocr_core.errors import RefusedError
from ocr_core.layout.geometry import TextSegment
from ocr_core.load.files import read_bytes
from ocr_core.load.pictures import PictureFile
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind
from ocr_core.recognition import strips
from ocr_core.recognition.model_files import PLATES
from ocr_core.recognition.row import Row
from store.cases.ground_truth import GroundTruth, LineLabel
from store.workspace import Workspace, original_name
from training.datasets.page import Label, LabelledPage
from training.networks.charset import ALPHABET

_LEFT_OUT_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class LabelledDocument:
    """One document's lines, each cut out with some paper around it."""

    document_id: str
    part: str  # of the model that reads it
    lines: list[LabelledPage]


def labelled_documents(
    workspace: Workspace, ground_truths: list[GroundTruth], warn: Callable[[str], None]
) -> Iterator[LabelledDocument]:
    """Cut out each document's labelled lines.

    The page is read again: the ledger keeps only boxes.
    """
    pipeline_for = cache(lambda kind: Pipeline(workspace.options(kind)))
    for truth in ground_truths:
        part = PLATES if truth.kind in (Kind.PLATE, Kind.LINE) else ""
        rows: tuple[Row, ...] = ()
        try:
            with (
                workspace.originals.local(original_name(truth.sha256)) as path,
                PictureFile(read_bytes(path, truth.source), truth.source) as file,
            ):
                picture = file.page(truth.page, truth.picture_size)
                rows = pipeline_for(truth.kind).recognise(picture).rows
        except RefusedError as error:
            warn(f"left out {error}")
        lines = [
            _cut_out(row, label)
            for wanted in truth.labels
            if ALPHABET.covers(wanted.text) and (row := _row_at(rows, wanted))
            for label in _segments(row, wanted)
        ]
        yield LabelledDocument(truth.document_id, part, lines)


def split(documents: list[LabelledDocument]) -> tuple[list[LabelledPage], list[LabelledPage]]:
    """Split the lines into training and validation, by whole documents and stably."""
    learned: list[LabelledPage] = []
    left_out: list[LabelledPage] = []
    total = sum(len(one.lines) for one in documents)
    for one in sorted(documents, key=lambda one: hashlib.sha256(one.document_id.encode()).digest()):
        (left_out if len(left_out) < _LEFT_OUT_SHARE * total else learned).extend(one.lines)
    return learned, left_out


def _upright(row: Row, wanted: LineLabel) -> Floats:
    page = row.page
    return np.asarray(
        (np.array(wanted.box) - page.origin) @ page.matrix[:, :2].T + page.matrix[:, 2]
    )


def _row_at(rows: tuple[Row, ...], wanted: LineLabel) -> Row | None:
    def miss(row: Row) -> float:
        x, y = _upright(row, wanted).mean(axis=0)
        (left, top), (right, bottom) = row.centre_line[[0, -1]]
        aside = max(0.0, left - x, x - right)
        return float((abs(y - np.interp(x, (left, right), (top, bottom))) + aside) / row.height)

    nearest = min(rows, key=miss, default=None)
    return nearest if nearest and miss(nearest) < 0.7 else None


def _segments(row: Row, wanted: LineLabel) -> list[Label]:
    if not wanted.is_whole_line:
        xs = _upright(row, wanted)[:, 0]
        parts = [part for segment in row.segments if (part := segment.between(xs.min(), xs.max()))]
        return [Label(parts[0], wanted.text, wanted.any_case)] if len(parts) == 1 else []
    reach = strips.MARGIN * row.height
    read = [
        "".join(
            c for c, x in zip(row.text, row.xs, strict=True) if left - reach <= x <= right + reach
        )
        for left, right in (segment.centre_line[[0, -1], 0] for segment in row.segments)
    ]
    texts = shared_out(wanted.text, [text.strip() for text in read])
    return [Label(segment, text) for segment, text in zip(row.segments, texts, strict=True) if text]


def shared_out(text: str, read: list[str]) -> list[str]:
    """Divide the text's words, in order, among the segments that were read as these."""
    words = text.split()

    @cache
    def best(segment: int, start: int) -> tuple[int, tuple[str, ...]]:
        if segment == len(read):
            return 0, ()
        ways = []
        for end in range(len(words) if segment == len(read) - 1 else start, len(words) + 1):
            own, (edits, rest) = " ".join(words[start:end]), best(segment + 1, end)
            ways.append((edits + Levenshtein.distance(own, read[segment]), (own, *rest)))
        return min(ways)

    return list(best(0, 0)[1])


def _cut_out(row: Row, label: Label) -> LabelledPage:
    """Copy a line with its surroundings, so that its page need not stay in memory."""
    segment = label.segment.moved(row.page.inverse)
    level, factor = row.page.original.level(segment.height / strips.CAPITAL_HEIGHT)
    segment = TextSegment(
        (segment.centre_line - (factor - 1) / 2) / factor, segment.height / factor
    )
    low = (segment.centre_line.min(axis=0) - 2 * segment.height).clip(
        0, np.array(level.shape[::-1]) - 1
    )
    (left, top), (right, bottom) = (
        low.astype(int),
        segment.centre_line.max(axis=0) + 2 * segment.height,
    )
    picture = level[top : max(top, int(bottom)) + 1, left : max(left, int(right)) + 1].copy()
    moved = replace(label, segment=TextSegment(segment.centre_line - (left, top), segment.height))
    return LabelledPage(picture, [moved])
