"""Thermal print that fades along its row, until characters are lost."""

from ocr_core.documents.damage.patch import Frame, ink_of

_PIXELS = 12  # to a capital's height
_A_DIGIT = 10  # pixels from a box's end, within which even a narrow 1 stands
_FAINT = 0.5  # of the value's darkest ink


def fades_out(frame: Frame, at_start: bool, at_end: bool) -> bool:
    """Whether the character at such an end of a value is much fainter than the rest."""
    patch = frame.patch((0, frame.length), (-0.8, 0.8), _PIXELS)
    depths = ink_of(patch, _PIXELS + 1)[_PIXELS // 3 : -_PIXELS // 3].max(axis=0)
    ends = [depths[:_A_DIGIT]] * at_start + [depths[-_A_DIGIT:]] * at_end
    return any(end.max() < _FAINT * depths.max() for end in ends)
