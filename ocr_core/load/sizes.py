"""How large a page is decoded, and the shape that no page has."""

from ocr_core.errors import RefusedError

WORKING_PIXELS = 16_000_000  # more adds nothing that the networks can use
_LONGEST_SIDE = 32_000  # pixels; OpenCV's warps take little more
_MOST_OBLONG, _LONGEST_STRIP = 200, 4_000  # a till roll of 15 metres; a single line, in pixels


def check_shape(name: str, width: float, height: float) -> None:
    short, long = sorted((width, height))
    if long > max(_LONGEST_STRIP, _MOST_OBLONG * short):
        cause = f"the page is more than {_MOST_OBLONG} times as long as it is wide"
        raise RefusedError(name, cause, "Scan or save it again, on pages of a usual size.")


def share_to_keep(width: float, height: float) -> float:
    """Return the factor, at most 1, by which a page of this many pixels is scaled."""
    by_area = (WORKING_PIXELS / max(width * height, 1)) ** 0.5
    return float(min(1.0, by_area, _LONGEST_SIDE / max(width, height, 1)))
