"""Run the line reader over a page's rows."""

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
from ocr_core.recognition.cascade import read_quickly
from ocr_core.recognition.crops import Steps, read_crops
from ocr_core.recognition.ctc import Path, best_paths
from ocr_core.recognition.model import Model
from ocr_core.recognition.row import OTHER_CUTS, PLAIN_CUT, Cuts, Row, View
from ocr_core.recognition.spelling import spelled
from ocr_core.recognition.strips import Piece, Pyramid
from ocr_core.recognition.voting import elected, tempered

_CROWDED = 0.52  # characters a step, above which narrow print is read again stretched
_NOISE_BELOW, _SPECK_BELOW, _CLEAR = 0.5, 0.6, 0.85  # mean certainties
_ILLEGIBLE, _PLAINLY_UPRIGHT = 0.25, 0.8  # shares of the print that read well
_SAMPLED, _LEAD = 4, 10  # runs; sure characters by which the first alone may settle the way up
_SHOWS_THROUGH = 0.42  # of the usual contrast
_CONTEXT = 2.0  # capital heights on each side of what is read again


class Care(Enum):
    QUICK = auto()  # for receipts, which are long and mostly clear
    FULL = auto()  # for tickets, where the quick reader would doubt nearly all
    UTMOST = auto()  # for plates, which are short and have no sums to check


def classify(layout: Layout, model: Model, care: Care = Care.QUICK) -> list[Row]:
    rows = _read_rows(layout, model, care)
    share = _legible_share(rows, layout)
    unsure = not layout.page.sure_of_direction or share < _PLAINLY_UPRIGHT
    if share < _ILLEGIBLE or (unsure and _reads_better_turned(rows, model, care)):
        turned = _read_rows(segment(layout.page.upside_down(), model.finder), model, care)
        return max(rows, turned, key=legible_count)
    return rows


def _reads_better_turned(rows: list[Row], model: Model, care: Care) -> bool:
    """By the few longest runs, which is far cheaper than reading the page again."""
    pieces = sorted((p for row in rows for p in row.pieces), key=lambda p: -p.length / p.height)
    reader, stretch = model.reader, 1.0
    if model.quick and care is Care.QUICK:
        reader, stretch = model.quick, model.quick_stretch
    page = rows[0].page
    upright = turned = 0.0
    for some in (pieces[:1], pieces[1:_SAMPLED]):
        crops = [strips.cut(page.original, p.moved(page.inverse), stretch) for p in some]
        ways = [way for crop in crops for way in (crop, cv2.rotate(crop, cv2.ROTATE_180))]
        sure = [(path.certainties**4).sum() for path in best_paths(read_crops(ways, reader))]
        upright, turned = upright + sum(sure[::2]), turned + sum(sure[1::2])
        if upright > 2 * turned + _LEAD:
            break
    return bool(turned > 0.9 * upright)


def read_pieces(
    picture: Pyramid, pieces: list[Piece], model: Model, care: Care = Care.QUICK
) -> list[Row | None]:
    """Runs of text whose places are known, each as a row of its own."""
    page = Upright(picture, np.eye(2, 3), picture.picture.shape[1::-1])
    views = _views(page, pieces, model, [1.0] * len(pieces), care is Care.QUICK)
    if care is Care.UTMOST:
        views = [careful_view(page, piece, model) for piece in pieces]
    return [row_of(page, [p], [view], [1.0], model) for p, view in zip(pieces, views, strict=True)]


def careful_view(
    page: Upright, piece: Piece, model: Model, limit: Callable[[Floats], Floats] = np.asarray
) -> View:
    """What several cuts of one piece agree on."""
    cuts = PLAIN_CUT + OTHER_CUTS
    recut = [_recut(piece, taller, lower) for taller, lower, _ in cuts]
    views = _views(page, recut, model, [wider for *_, wider in cuts])
    limited = [View(limit(view.probabilities), view.xs, view.contrast) for view in views]
    return elected(limited, model.alphabet)


def _recut(piece: Piece, taller: float, lower: float) -> Piece:
    return Piece(piece.spine + np.array([0, lower * piece.height]), piece.height * taller)


def _views(
    page: Upright, pieces: list[Piece], model: Model, stretches: list[float], quickly: bool = False
) -> list[View]:
    def cut(index: int, stretch: float = 1.0) -> Grey:
        piece = pieces[index].moved(page.inverse)
        return strips.cut(page.original, piece, stretches[index] * stretch)

    crops, read, is_quick = _cut_and_read(cut, len(pieces), model, quickly)
    # In a receipt's proportional print, a gap is often half a space. In a code, it matters.
    space = model.alphabet.classes[" "] if is_quick else None
    views, paths = [], best_paths([steps.odds for steps in read], space)
    for piece, crop, steps, path in zip(pieces, crops, read, paths, strict=True):
        margin = strips.MARGIN * piece.height
        left, right = piece.spine[0, 0] - margin, piece.spine[-1, 0] + margin
        mean, deviation = (float(value[0, 0]) for value in cv2.meanStdDev(crop))
        xs = left + steps.places * (right - left)
        views.append(
            View(steps.odds, xs, deviation / (mean + 1), is_quick=is_quick, known_path=path)
        )
    return views


def _cut_and_read(
    cut: Callable[..., Grey], count: int, model: Model, quickly: bool
) -> tuple[list[Grey], list[Steps], bool]:
    """And whether the quick reader was up to it."""
    if quickly and model.quick:
        crops = [cut(index, model.quick_stretch) for index in range(count)]
        if read := read_quickly(crops, model, cut):
            return crops, read, True
    crops = list(map(cut, range(count)))
    return crops, list(map(Steps.evenly, read_crops(crops, model.reader))), False


def _read_rows(layout: Layout, model: Model, care: Care) -> list[Row]:
    pieces = [piece for row in layout.rows for piece in row]
    if care is Care.UTMOST:
        views = [careful_view(layout.page, piece, model) for piece in pieces]
    else:
        views = _views(layout.page, pieces, model, [1.0] * len(pieces), care is Care.QUICK)
    stretches = [1.0] * len(pieces)
    crowded = [
        index
        for index, view in enumerate(views)
        if care is not Care.UTMOST and _is_crowded(view, model)
    ]
    wider = _views(layout.page, [pieces[index] for index in crowded], model, [1.5] * len(crowded))
    for index, view in zip(crowded, wider, strict=True):
        views[index], stretches[index] = view, 1.5
    noise = _noise(views, is_paper=care is not Care.UTMOST)
    rows, start = [], 0
    for members in layout.rows:
        end = start + len(members)
        kept = [index for index in range(start, end) if not noise[index]]
        row = row_of(
            layout.page,
            [pieces[i] for i in kept],
            [views[i] for i in kept],
            [stretches[i] for i in kept],
            model,
        )
        rows += [row] if row else []
        start = end
    return rows


def _is_crowded(view: View, model: Model) -> bool:
    path, most = view.path, _CROWDED / (model.quick_stretch if view.is_quick else 1)
    return bool(
        path.classes.size > 2
        and path.classes.size - 1 > most * (path.steps[-1] - path.steps[0])
        and path.certainties.min() < 0.98
    )


def _noise(views: list[View], is_paper: bool) -> list[bool]:
    """Which pieces are dirt, a logo or a code, or the back of the paper showing through."""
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
    """The views of a row's pieces as one, with a certain space between them."""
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
    page: Upright, pieces: list[Piece], views: list[View], stretches: list[float], model: Model
) -> Row | None:
    if not pieces:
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
    is_quick = any(one.is_quick for one in views)
    return Row(
        "".join(text[index] for index in kept),
        (model.quick_curve if is_quick else model.character_curve)(certainties[kept]),
        np.interp(path.steps[kept], np.arange(len(view.xs)), view.xs),
        pieces,
        view,
        partial(_other_views, page, pieces, stretches, model),
        page,
        model,
        is_quick,
    )


def _other_views(
    page: Upright,
    pieces: list[Piece],
    stretches: list[float],
    model: Model,
    left: float,
    right: float,
    cuts: Cuts,
) -> list[View]:
    near = [
        (part, stretch)
        for piece, stretch in zip(pieces, stretches, strict=True)
        if (part := piece.between(left - _CONTEXT * piece.height, right + _CONTEXT * piece.height))
    ]
    recut = [
        (_recut(p, taller, lower), stretch * wider)
        for taller, lower, wider in cuts
        for p, stretch in near
    ]
    views = _views(page, [piece for piece, _ in recut], model, [stretch for _, stretch in recut])
    return [
        _joined(views[at : at + len(near)], model) for at in range(0, len(views), len(near) or 1)
    ]


def legible_count(rows: Iterable[Row]) -> int:
    return sum(row.legible_count for row in rows)


def _legible_share(rows: list[Row], layout: Layout) -> float:
    read = sum(
        sum(piece.length for piece in row.pieces) * row.legible_count / len(row.text)
        for row in rows
    )
    return float(read / max(1.0, sum(piece.length for row in layout.rows for piece in row)))
