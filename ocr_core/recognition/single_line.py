"""A picture of one line or field, down to a single character."""

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout.deskew import Upright, deskew
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.layout.segment import segment
from ocr_core.recognition import strips
from ocr_core.recognition.alphabet import BLANK, Alphabet
from ocr_core.recognition.crops import read_crops
from ocr_core.recognition.model import Model
from ocr_core.recognition.row import Row, View
from ocr_core.recognition.views import row_of, voted_view
from ocr_core.recognition.voting import elected

# The share of the recogniser's height that the picture fills, and its stretch.
_FRAMINGS = ((1.0, 1.0), (0.88, 1.15), (0.76, 1.0), (1.06, 0.87), (0.94, 1.3), (0.82, 0.87))
_LOST_IN_ITS_MARGINS = 0.42  # of the picture's height
_NARROWEST = 0.6  # of its height; a narrower picture would leave its level strokes a few pixels
_ROOM_FOR_WORDS = 1.3  # a picture's width to its height
_ROOM_ON_END = 3  # and its height to its width, for words that run up or down
_PLAINLY_READ = 0.97


def read_single_line(picture: Grey, model: Model, allowed: str | None) -> list[Row]:
    """Recognise a cropped field as one row, unless the picture plainly holds several."""
    height, width = picture.shape
    page = Upright(Pyramid(picture), np.eye(2, 3), (width, height))
    whole = _framed(page, _print_within(picture), model, allowed)
    is_plain = whole and len(whole[0].text) > 2 and whole[0].confidences.min() > _PLAINLY_READ
    if is_plain or min(height, width) < strips.HEIGHT:
        return whole
    found = _found(page.original, model, allowed)
    # The detector is at a loss with one character, and takes a counter's frame for another.
    if width < _ROOM_FOR_WORDS * height:
        is_one = whole and whole[0].confidences.min() > 0.5 and height < _ROOM_ON_END * width
        if is_one or sum(len(row.text) for row in found) < 3:
            return whole
    if _differ_in_spaces_alone(found, whole):  # to which their worth is blind
        return max(whole, found, key=lambda rows: float(rows[0].confidences.prod()))
    return found if _worth(found) > _worth(whole) + 0.5 else whole


def _differ_in_spaces_alone(found: list[Row], whole: list[Row]) -> bool:
    if len(found) != 1 or len(whole) != 1:
        return False
    one, other = found[0].text, whole[0].text
    return one != other and one.replace(" ", "") == other.replace(" ", "")


def _worth(rows: list[Row]) -> float:
    sure = (p for row in rows for c, p in zip(row.text, row.confidences, strict=True) if c != " ")
    return float(sum(p**2 - 0.5 for p in sure))


def _print_within(picture: Grey) -> tuple[int, int, int, int]:
    """Return the box to read: the whole picture, unless small print lies on a wide, even ground."""
    height, width = picture.shape
    smooth = cv2.GaussianBlur(picture, (0, 0), max(0.5, min(height, width) / 150))
    apart = cv2.absdiff(smooth, np.full_like(smooth, np.median(smooth)))
    left, top, wide, tall = cv2.boundingRect((apart > max(8, apart.max() // 2)).astype(np.uint8))
    if not 4 < tall < _LOST_IN_ITS_MARGINS * height:
        return 0, 0, width, height
    margin = round(0.3 * tall)
    right, bottom = min(width, left + wide + margin), min(height, top + tall + margin)
    return max(0, left - margin), max(0, top - margin), right, bottom


def _framed(
    page: Upright, frame: tuple[int, int, int, int], model: Model, allowed: str | None
) -> list[Row]:
    left, top, right, bottom = frame
    picture = page.original.picture[top:bottom, left:right]
    widened = max(1.0, _NARROWEST * picture.shape[0] / picture.shape[1])
    crops = [strips.whole(picture, share, stretch * widened) for share, stretch in _FRAMINGS]
    crops += [255 - crop for crop in crops[:3]]
    views = []
    for probabilities in read_crops(crops, model.recogniser.full):
        inner = np.linspace(left, right, max(2, len(probabilities) - 2))
        xs = np.interp(np.arange(len(probabilities)) - 1, np.arange(len(inner)), inner)
        views.append(View(_limited(probabilities, model.recogniser.alphabet, allowed), xs))
    middle = (top + bottom - 1) / 2
    text_segment = TextSegment(
        np.array([(left, middle), (right - 1, middle)]), 0.7 * (bottom - top)
    )
    row = row_of(
        page, [text_segment], [elected(views, model.recogniser.alphabet)], [1.0], model.recogniser
    )
    return [row] if row else []


def _found(picture: Pyramid, model: Model, allowed: str | None) -> list[Row]:
    """Detect and recognise print that is turned, small, or in several lines."""
    layout = segment(deskew(picture, model.detector), model.detector)
    page = layout.page
    if abs(page.degrees) > 135:  # a cropped field is seldom upside down, and 69 reads either way
        layout = segment(page := page.upside_down(), model.detector)
    rows = []
    for segments in layout.rows:
        views = [
            voted_view(
                page, p, model.recogniser, lambda v: _limited(v, model.recogniser.alphabet, allowed)
            )
            for p in segments
        ]
        row = row_of(page, segments, views, [1.0] * len(segments), model.recogniser)
        rows += [row] if row and row.legibility > 0.7 else []
    return rows


def _limited(probabilities: Floats, alphabet: Alphabet, allowed: str | None) -> Floats:
    """Give the forbidden characters' share to the allowed ones, in proportion."""
    if not allowed:
        return probabilities
    mask = np.zeros(alphabet.size, np.float32)
    mask[[index for character, index in alphabet.classes.items() if character in allowed]] = 1
    space = alphabet.classes[" "]
    # A mark that is not allowed is more likely dirt than a digit.
    marks = [index for c, index in alphabet.classes.items() if c in " .,:;'`\"-_"]
    blank = probabilities[:, BLANK] + probabilities[:, marks] @ (1 - mask[marks])
    kept = (probabilities + 1e-12) * mask
    kept[:, space] *= probabilities[:, space] > 1e-3
    kept *= ((1 - blank).clip(0) / (kept.sum(axis=1) + 1e-30))[:, None]
    kept[:, BLANK] = blank
    return kept
