"""Run the line recogniser over a page's rows."""

from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import partial
from statistics import median

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.deskew import Upright
from ocr_core.layout.segment import Layout, segment
from ocr_core.recognition import strips
from ocr_core.recognition.cascade import read_cascaded
from ocr_core.recognition.crops import Steps, read_crops
from ocr_core.recognition.ctc import Path, best_paths
from ocr_core.recognition.model import Model
from ocr_core.recognition.row import OTHER_CUTS, PLAIN_CUT, Cuts, Row, View
from ocr_core.recognition.spelling import spelled
from ocr_core.recognition.strips import Pyramid, TextSegment
from ocr_core.recognition.voting import elected, tempered

_CROWDED = 0.52  # characters a step, above which narrow print is read again stretched
_NOISE_BELOW, _SPECK_BELOW, _CLEAR = 0.5, 0.6, 0.85  # mean certainties
_ILLEGIBLE, _PLAINLY_UPRIGHT = 0.25, 0.8  # shares of the print that read well
_SAMPLED, _LEAD = 4, 10  # runs; sure characters by which the first alone may settle the way up
_SHOWS_THROUGH = 0.42  # of the usual contrast
_CONTEXT = 2.0  # capital heights on each side of what is read again


class Effort(Enum):
    FAST = auto()  # for receipts, which are long and mostly clear
    FULL = auto()  # for tickets, where the fast recogniser would doubt nearly all
    EXHAUSTIVE = auto()  # for plates, which are short and have no sums to check


def classify(layout: Layout, model: Model, effort: Effort = Effort.FAST) -> list[Row]:
    rows = _read_rows(layout, model, effort)
    share = _legible_share(rows, layout)
    unsure = not layout.page.sure_of_direction or share < _PLAINLY_UPRIGHT
    if share < _ILLEGIBLE or (unsure and _reads_better_turned(rows, model, effort)):
        turned = _read_rows(segment(layout.page.upside_down(), model.detector), model, effort)
        return max(rows, turned, key=legible_count)
    return rows


def _reads_better_turned(rows: list[Row], model: Model, effort: Effort) -> bool:
    """By the few longest runs, which is far cheaper than reading the page again."""
    segments = sorted((p for row in rows for p in row.segments), key=lambda p: -p.length / p.height)
    recogniser, stretch = model.recogniser, 1.0
    if model.fast and effort is Effort.FAST:
        recogniser, stretch = model.fast, model.fast_stretch
    page = rows[0].page
    upright = turned = 0.0
    for some in (segments[:1], segments[1:_SAMPLED]):
        crops = [strips.cut(page.original, p.moved(page.inverse), stretch) for p in some]
        ways = [way for crop in crops for way in (crop, cv2.rotate(crop, cv2.ROTATE_180))]
        sure = [(path.certainties**4).sum() for path in best_paths(read_crops(ways, recogniser))]
        upright, turned = upright + sum(sure[::2]), turned + sum(sure[1::2])
        if upright > 2 * turned + _LEAD:
            break
    return bool(turned > 0.9 * upright)


def read_segments(
    picture: Pyramid, segments: list[TextSegment], model: Model, effort: Effort = Effort.FAST
) -> list[Row | None]:
    """Text segments whose places are known, each as a row of its own."""
    page = Upright(picture, np.eye(2, 3), picture.picture.shape[1::-1])
    views = _views(page, segments, model, [1.0] * len(segments), effort is Effort.FAST)
    if effort is Effort.EXHAUSTIVE:
        views = [careful_view(page, text_segment, model) for text_segment in segments]
    return [
        row_of(page, [p], [view], [1.0], model) for p, view in zip(segments, views, strict=True)
    ]


def careful_view(
    page: Upright,
    text_segment: TextSegment,
    model: Model,
    limit: Callable[[Floats], Floats] = np.asarray,
) -> View:
    """What several cuts of one segment agree on."""
    cuts = PLAIN_CUT + OTHER_CUTS
    recut = [_recut(text_segment, taller, lower) for taller, lower, _ in cuts]
    views = _views(page, recut, model, [wider for *_, wider in cuts])
    limited = [View(limit(view.probabilities), view.xs, view.contrast) for view in views]
    return elected(limited, model.alphabet)


def _recut(text_segment: TextSegment, taller: float, lower: float) -> TextSegment:
    return TextSegment(
        text_segment.centre_line + np.array([0, lower * text_segment.height]),
        text_segment.height * taller,
    )


def _views(
    page: Upright,
    segments: list[TextSegment],
    model: Model,
    stretches: list[float],
    use_fast: bool = False,
) -> list[View]:
    def cut(index: int, stretch: float = 1.0) -> Grey:
        text_segment = segments[index].moved(page.inverse)
        return strips.cut(page.original, text_segment, stretches[index] * stretch)

    crops, read, is_fast = _cut_and_read(cut, len(segments), model, use_fast)
    # In a receipt's proportional print, a gap is often half a space. In a code, it matters.
    space = model.alphabet.classes[" "] if is_fast else None
    views, paths = [], best_paths([steps.probabilities for steps in read], space)
    for text_segment, crop, steps, path in zip(segments, crops, read, paths, strict=True):
        margin = strips.MARGIN * text_segment.height
        left, right = (
            text_segment.centre_line[0, 0] - margin,
            text_segment.centre_line[-1, 0] + margin,
        )
        mean, deviation = (float(value[0, 0]) for value in cv2.meanStdDev(crop))
        xs = left + steps.places * (right - left)
        views.append(
            View(steps.probabilities, xs, deviation / (mean + 1), is_fast=is_fast, known_path=path)
        )
    return views


def _cut_and_read(
    cut: Callable[..., Grey], count: int, model: Model, use_fast: bool
) -> tuple[list[Grey], list[Steps], bool]:
    """And whether the fast recogniser was up to it."""
    if use_fast and model.fast:
        crops = [cut(index, model.fast_stretch) for index in range(count)]
        if read := read_cascaded(crops, model, cut):
            return crops, read, True
    crops = list(map(cut, range(count)))
    return crops, list(map(Steps.evenly, read_crops(crops, model.recogniser))), False


def _read_rows(layout: Layout, model: Model, effort: Effort) -> list[Row]:
    segments = [text_segment for row in layout.rows for text_segment in row]
    if effort is Effort.EXHAUSTIVE:
        views = [careful_view(layout.page, text_segment, model) for text_segment in segments]
    else:
        views = _views(layout.page, segments, model, [1.0] * len(segments), effort is Effort.FAST)
    stretches = [1.0] * len(segments)
    crowded = [
        index
        for index, view in enumerate(views)
        if effort is not Effort.EXHAUSTIVE and _is_crowded(view, model)
    ]
    wider = _views(layout.page, [segments[index] for index in crowded], model, [1.5] * len(crowded))
    for index, view in zip(crowded, wider, strict=True):
        views[index], stretches[index] = view, 1.5
    noise = _noise(views, is_paper=effort is not Effort.EXHAUSTIVE)
    rows, start = [], 0
    for members in layout.rows:
        end = start + len(members)
        kept = [index for index in range(start, end) if not noise[index]]
        row = row_of(
            layout.page,
            [segments[i] for i in kept],
            [views[i] for i in kept],
            [stretches[i] for i in kept],
            model,
        )
        rows += [row] if row else []
        start = end
    return rows


def _is_crowded(view: View, model: Model) -> bool:
    path, most = view.path, _CROWDED / (model.fast_stretch if view.is_fast else 1)
    return bool(
        path.classes.size > 2
        and path.classes.size - 1 > most * (path.steps[-1] - path.steps[0])
        and path.certainties.min() < 0.98
    )


def _noise(views: list[View], is_paper: bool) -> list[bool]:
    """Which segments are dirt, a logo or a code, or the back of the paper showing through."""
    certainties = [view.path.certainties for view in views]
    means = [float(values.sum()) / max(values.size, 1) for values in certainties]
    clear = [view.contrast for view, mean in zip(views, means, strict=True) if mean > _CLEAR]
    faint = _SHOWS_THROUGH * median(clear) if is_paper and len(clear) > 4 else 0.0
    return [
        mean < (_NOISE_BELOW if values.size > 2 else _SPECK_BELOW)
        or (view.contrast < faint and (mean < _CLEAR or values.size <= 2))
        for view, mean, values in zip(views, means, certainties, strict=True)
    ]


def _joined(views: list[View], model: Model) -> View:
    """The views of a row's segments as one, with a certain space between them."""
    if len(views) == 1:
        return views[0]
    space = np.zeros((1, model.alphabet.size), np.float32)
    space[0, model.alphabet.classes[" "]] = 1
    probabilities, xs, first = [views[0].probabilities], [views[0].xs], views[0].path
    classes, steps, certainties = [first.classes], [first.steps], [first.certainties]
    for view in views[1:]:
        gap = sum(map(len, xs))
        classes += [space.argmax(axis=1), view.path.classes]
        steps += [np.full(1, gap), view.path.steps + gap + 1]
        certainties += [np.ones(1), view.path.certainties]
        probabilities += [space, view.probabilities]
        xs += [np.array([(xs[-1][-1] + view.xs[0]) / 2]), view.xs]
    path = Path(*map(np.concatenate, (classes, steps, certainties)))
    places = np.maximum.accumulate(np.concatenate(xs))
    return View(np.concatenate(probabilities), places, known_path=path)


def row_of(
    page: Upright,
    segments: list[TextSegment],
    views: list[View],
    stretches: list[float],
    model: Model,
) -> Row | None:
    if not segments:
        return None
    view = _joined(views, model)
    path = view.path
    text, certainties = spelled(path, view.probabilities, model.alphabet)
    for one in views:
        if one.vote:
            places = view.xs[path.steps.astype(int)]
            if (own := (places >= one.xs[0]) & (places <= one.xs[-1])).any():
                certainties[own] = tempered(certainties[own], places[own], one.vote)
    end = len(text.rstrip())
    kept = [i for i in range(end) if text[i] != " " or (i and text[i - 1] != " ")]
    if not kept:
        return None
    is_fast = any(one.is_fast for one in views)
    return Row(
        "".join(text[index] for index in kept),
        (model.fast_curve if is_fast else model.character_curve)(certainties[kept]),
        np.interp(path.steps[kept], np.arange(len(view.xs)), view.xs),
        segments,
        view,
        partial(_other_views, page, segments, stretches, model),
        page,
        model,
        is_fast,
    )


def _other_views(
    page: Upright,
    segments: list[TextSegment],
    stretches: list[float],
    model: Model,
    left: float,
    right: float,
    cuts: Cuts,
) -> list[View]:
    near = [
        (part, stretch)
        for text_segment, stretch in zip(segments, stretches, strict=True)
        if (
            part := text_segment.between(
                left - _CONTEXT * text_segment.height, right + _CONTEXT * text_segment.height
            )
        )
    ]
    recut = [
        (_recut(p, taller, lower), stretch * wider)
        for taller, lower, wider in cuts
        for p, stretch in near
    ]
    views = _views(
        page, [text_segment for text_segment, _ in recut], model, [stretch for _, stretch in recut]
    )
    return [
        _joined(views[at : at + len(near)], model) for at in range(0, len(views), len(near) or 1)
    ]


def legible_count(rows: Iterable[Row]) -> int:
    return sum(row.legible_count for row in rows)


def _legible_share(rows: list[Row], layout: Layout) -> float:
    read = sum(
        sum(text_segment.length for text_segment in row.segments)
        * row.legible_count
        / len(row.text)
        for row in rows
    )
    return float(
        read / max(1.0, sum(text_segment.length for row in layout.rows for text_segment in row))
    )
