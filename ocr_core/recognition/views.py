"""Cut text segments from a page, recognise them, and assemble the results into rows."""

from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import TextSegment
from ocr_core.recognition import strips
from ocr_core.recognition.ctc import Path, best_paths, joined_paths
from ocr_core.recognition.lexicon import with_known_words
from ocr_core.recognition.recogniser import Effort, Recogniser
from ocr_core.recognition.row import OTHER_CUTS, PLAIN_CUT, Cuts, Row, View
from ocr_core.recognition.spelling import spelled
from ocr_core.recognition.voting import elected, tempered

_CONTEXT = 2.0  # capital heights on each side of what is read again


def views_of(
    page: Upright,
    segments: list[TextSegment],
    recogniser: Recogniser,
    stretches: list[float],
    effort: Effort = Effort.THOROUGH,
) -> list[View]:
    """Recognise each segment once, at its own horizontal stretch."""

    def cut(index: int, stretch: float) -> Grey:
        segment = segments[index].moved(page.inverse)
        return strips.cut(page.original, segment, stretches[index] * stretch)

    crops, read, is_fast = recogniser.read(cut, len(segments), effort)
    # In a receipt's proportional print, a gap is often half a space. In a code, it matters.
    space = recogniser.alphabet.classes[" "] if is_fast else None
    views, paths = [], best_paths([steps.probabilities for steps in read], space)
    for segment, crop, steps, path in zip(segments, crops, read, paths, strict=True):
        margin = strips.MARGIN * segment.height
        left, right = segment.centre_line[0, 0] - margin, segment.centre_line[-1, 0] + margin
        mean, deviation = (float(value[0, 0]) for value in cv2.meanStdDev(crop))
        xs, contrast = left + steps.places * (right - left), deviation / (mean + 1)
        views.append(View(steps.probabilities, xs, contrast, is_fast=is_fast, known_path=path))
    return views


def voted_view(
    page: Upright,
    segment: TextSegment,
    recogniser: Recogniser,
    limit: Callable[[Floats], Floats] = np.asarray,
) -> View:
    """Recognise several crops of one segment, and return the view that they agree on."""
    cuts = PLAIN_CUT + OTHER_CUTS
    recut = [_recut(segment, taller, lower) for taller, lower, _ in cuts]
    views = views_of(page, recut, recogniser, [wider for *_, wider in cuts])
    limited = [View(limit(view.probabilities), view.xs, view.contrast) for view in views]
    return elected(limited, recogniser.alphabet)


def _recut(segment: TextSegment, taller: float, lower: float) -> TextSegment:
    return TextSegment(
        segment.centre_line + np.array([0, lower * segment.height]),
        segment.height * taller,
    )


def _joined(views: list[View], recogniser: Recogniser) -> View:
    """Join the views of a row's segments, with a certain space between them."""
    if len(views) == 1:
        return views[0]
    space = np.zeros((1, recogniser.alphabet.size), np.float32)
    space[0, recogniser.alphabet.classes[" "]] = 1
    probabilities, xs, paths = [views[0].probabilities], [views[0].xs], [views[0].path]
    for view in views[1:]:
        gap = sum(map(len, xs))
        paths += [
            Path(space.argmax(axis=1), np.full(1, gap), np.ones(1)),
            Path(view.path.classes, view.path.steps + gap + 1, view.path.certainties),
        ]
        probabilities += [space, view.probabilities]
        xs += [np.array([(xs[-1][-1] + view.xs[0]) / 2]), view.xs]
    places = np.maximum.accumulate(np.concatenate(xs))
    return View(np.concatenate(probabilities), places, known_path=joined_paths(paths))


def row_of(
    page: Upright,
    segments: list[TextSegment],
    views: list[View],
    stretches: list[float],
    recogniser: Recogniser,
) -> Row | None:
    if not segments:
        return None
    view = _joined(views, recogniser)
    path = view.path
    if prior := recogniser.language_prior:
        path = with_known_words(path, view.probabilities, recogniser.alphabet, prior)
    text, certainties = spelled(path, view.probabilities, recogniser.alphabet)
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
        (recogniser.fast_curve if is_fast else recogniser.character_curve)(certainties[kept]),
        np.interp(path.steps[kept], np.arange(len(view.xs)), view.xs),
        segments,
        view,
        partial(_other_views, page, segments, stretches, recogniser),
        page,
        recogniser,
        is_fast,
    )


def _other_views(
    page: Upright,
    segments: list[TextSegment],
    stretches: list[float],
    recogniser: Recogniser,
    left: float,
    right: float,
    cuts: Cuts,
) -> list[View]:
    near = [
        (part, stretch)
        for segment, stretch in zip(segments, stretches, strict=True)
        if (
            part := segment.between(
                left - _CONTEXT * segment.height, right + _CONTEXT * segment.height
            )
        )
    ]
    recut = [
        (_recut(p, taller, lower), stretch * wider)
        for taller, lower, wider in cuts
        for p, stretch in near
    ]
    views = views_of(
        page, [segment for segment, _ in recut], recogniser, [stretch for _, stretch in recut]
    )
    return [
        _joined(views[at : at + len(near)], recogniser)
        for at in range(0, len(views), len(near) or 1)
    ]
