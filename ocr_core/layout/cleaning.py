"""What a scanner adds: lines down the whole page, darker or lighter than the print, and speckle."""

import cv2
import numpy as np

from ocr_core.arrays import Grey, Integers

_WIDEST, _WIDEST_IN_PRINT = 5, 9  # pixels; the second takes in a line's blurred edges
_SHARPER = 0.7
_CONTRAST = 12  # grey levels


def cleaned(picture: Grey) -> Grey:
    """Clean a meter's print. Light lines stay: they look like the gaps between its columns."""
    return without_speckle(without_scanner_lines(picture, widest=_WIDEST_IN_PRINT, light=False))


def dark_parts(picture: Grey, share: float, stride: int, reach: int) -> Grey:
    """Mark what is darker than this share of the paper within `reach` strides."""
    square = np.ones((reach, reach), np.uint8)
    paper = cv2.morphologyEx(picture[::stride, ::stride], cv2.MORPH_CLOSE, square)
    limit = cv2.resize(cv2.convertScaleAbs(paper, alpha=share), picture.shape[::-1])
    return cv2.compare(picture, limit, cv2.CMP_LT)


def without_speckle(picture: Grey) -> Grey:
    """Remove spots that are sharper than the print, unless the print is as sharp."""
    smooth = cv2.medianBlur(picture, 3)
    paper = cv2.resize(cv2.medianBlur(smooth[::3, ::3].copy(), 5), picture.shape[::-1])
    ink = cv2.subtract(paper, smooth)
    printed = cv2.calcHist([ink], [0], None, [256], (0, 256)).ravel()[_CONTRAST + 1 :].cumsum()
    if not printed[-1]:
        return picture
    strength = _CONTRAST + 1 + int(printed.searchsorted(0.9 * printed[-1]))
    sharp = (cv2.subtract(smooth, picture) > int(_SHARPER * strength)).view(np.uint8)
    is_print_as_sharp = cv2.mean(sharp, (ink > strength // 2).view(np.uint8))[0] > 0.1
    return picture if is_print_as_sharp else cv2.copyTo(smooth, sharp, picture.copy())


def without_scanner_lines(
    picture: Grey, samples: int = 200, *, widest: int = _WIDEST, light: bool = True
) -> Grey:
    """Bridge each line from the pixels beside it, so that a stroke that crosses it stays whole."""
    for _ in range(2):
        picture = _bridged(cv2.transpose(picture), samples, widest, light)
    return picture


def _bridged(picture: Grey, samples: int, widest: int, light: bool) -> Grey:
    """Interpolate over horizontal lines, which are detected from `samples` columns."""
    if len(picture) < 4 * widest:
        return picture
    # A line moves nearly every pixel of its row; print moves only some.
    ranked = np.sort(picture[:, :: max(1, picture.shape[1] // samples)].astype(np.int32))
    darkest, lightest = (ranked[:, round(share * (ranked.shape[1] - 1))] for share in (0.04, 0.9))

    def around(profile: Integers) -> Integers:
        return np.asarray(cv2.medianBlur(profile[None].astype(np.uint8), 2 * widest + 1)[0], int)

    spoiled = around(lightest) - lightest > _CONTRAST
    if light:
        spoiled |= darkest - around(darkest) > 4 * _CONTRAST
    if not spoiled.any() or spoiled.mean() > 0.2:
        return picture
    good, bad = np.flatnonzero(~spoiled), np.flatnonzero(spoiled)
    after = np.searchsorted(good, bad)
    above, below = good[np.maximum(after - 1, 0)], good[np.minimum(after, len(good) - 1)]
    share = ((bad - above) / np.maximum(below - above, 1)).clip(0, 1)[:, None]
    corrected = picture.copy()
    corrected[bad] = np.rint(picture[above] * (1 - share) + picture[below] * share)
    return corrected
