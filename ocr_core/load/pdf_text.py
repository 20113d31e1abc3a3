"""Take a PDF page's own text from PDFium, where it can stand for what the page shows."""

import ctypes
import math
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from pypdfium2 import raw

from ocr_core.arrays import Grey
from ocr_core.load import shown
from ocr_core.load.own_text import Glyph, OwnText

SCALE = 2.0  # pixels a point, at which the page is drawn to check its text
_FEWEST, _MOST = 12, 20_000  # characters
_MOST_TURNED = 0.3  # of the characters: a line up the margin, or a watermark
_LEVEL = 0.02  # a baseline's slope
_UNDRAWN = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP)
_LINE_END_HYPHENS = {0x2, 0xAD, 0xFFFE}  # as PDFium reports them


@dataclass(frozen=True)
class _Run:
    """One text object of the page."""

    handle: Any
    is_level: bool
    size: float
    font: int


class _UntrustedError(Exception):
    pass


def own_text(page: Any, draw: Callable[[], Grey]) -> OwnText | None:
    """Return the page's text, or None if it must be read from its picture. This alters the page."""
    if has_drawn_annotations(page):
        return None
    text_page = page.get_textpage()
    try:
        glyphs, runs = _glyphs(page, text_page)
    except _UntrustedError:
        return None
    finally:
        text_page.close()
    picture = draw()
    _hide(run for run in runs if run.is_level)
    background = draw()
    if not shown.are_all_shown(glyphs, picture, background):
        return None
    if turned := [run for run in runs if not run.is_level]:
        _hide(turned)
        background = draw()
    return None if shown.has_print(background, glyphs) else OwnText(picture, glyphs)


def has_drawn_annotations(page: Any) -> bool:
    """Whether it has form fields, stamps or notes, whose words are not among the page's text."""
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        raw.FPDFPage_CloseAnnot(annotation)
        if kind not in _UNDRAWN:
            return True
    return False


def _hide(runs: Iterable[_Run]) -> None:
    for run in runs:
        raw.FPDFPageObj_SetIsActive(run.handle, False)


def _to_pixels(page: Any) -> tuple[float, ...]:
    """Return the matrix from the page's space to the picture's, in PDF's order of terms."""
    left, bottom, right, top = page.get_bbox()
    turned = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    return tuple(SCALE * term for term in turned[page.get_rotation()])


def _glyphs(page: Any, text_page: Any) -> tuple[list[Glyph], list[_Run]]:
    handle, count = text_page.raw, text_page.count_chars()
    if not _FEWEST <= count <= _MOST:
        raise _UntrustedError
    a, b, c, d, e, f = to_pixels = _to_pixels(page)
    x0, x1, y0, y1, x, y = (ctypes.c_double() for _ in range(6))
    cell, runs, glyphs = raw.FS_RECTF(), dict[int, _Run](), list[Glyph]()
    turned, follows_space = 0, False
    for index in range(count):
        code = raw.FPDFText_GetUnicode(handle, index)
        letter = "-" if code in _LINE_END_HYPHENS else chr(min(code, 0x10FFFF))
        if letter.isspace():
            follows_space = follows_space or not raw.FPDFText_IsGenerated(handle, index)
            continue
        if unicodedata.category(letter) == "Cf":  # marks of direction and the like have no ink
            continue
        owner = raw.FPDFText_GetTextObject(handle, index)
        if not (owner and letter.isprintable()):
            raise _UntrustedError
        if not (run := runs.get(key := ctypes.addressof(owner.contents))):
            run = runs[key] = _run(handle, index, owner, to_pixels)
        if not run.is_level:
            turned += 1
            continue
        raw.FPDFText_GetCharBox(handle, index, x0, x1, y0, y1)
        raw.FPDFText_GetLooseCharBox(handle, index, cell)
        raw.FPDFText_GetCharOrigin(handle, index, x, y)
        left, right = sorted((a * x0.value + c * y0.value + e, a * x1.value + c * y1.value + e))
        top, bottom = sorted((b * x0.value + d * y0.value + f, b * x1.value + d * y1.value + f))
        start, baseline = a * x.value + c * y.value + e, b * x.value + d * y.value + f
        end = max(a * cell.left + c * cell.bottom, a * cell.right + c * cell.top) + e
        ink = (left, top, right, bottom)
        if glyphs and glyphs[-1][1:5] == ink and not letter.isdigit():  # one ligature's letters
            glyphs[-1] = glyphs[-1]._replace(text=glyphs[-1].text + letter)
        else:
            place = (*ink, start, end, baseline)
            glyphs.append(Glyph(letter, *place, run.size, run.font, follows_space))
        follows_space = False
    if len(glyphs) < _FEWEST or turned > _MOST_TURNED * (turned + len(glyphs)):
        raise _UntrustedError
    return glyphs, list(runs.values())


def _run(text_page: Any, index: int, owner: Any, to_pixels: tuple[float, ...]) -> _Run:
    if raw.FPDFTextObj_GetTextRenderMode(owner) == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
        raise _UntrustedError  # a scanner's layer, told without drawing the scan
    own = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(text_page, index, own)
    a, b, c, d, *_ = to_pixels
    ahead, slope = a * own.a + c * own.b, b * own.a + d * own.b
    up = -(b * own.c + d * own.d)
    size = raw.FPDFText_GetFontSize(text_page, index)
    is_level = ahead * size > 0 and up * size > 0 and abs(slope) < _LEVEL * abs(ahead)
    font = raw.FPDFTextObj_GetFont(owner)
    if not font or not math.isfinite(size * up):
        raise _UntrustedError
    return _Run(owner, is_level, size * up, ctypes.addressof(font.contents))
