"""A PDF's pages as grey pictures, or as their own text."""

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from threading import RLock
from typing import Any

import cv2
import numpy as np
import pypdfium2
from PIL import Image
from pypdfium2 import raw

from ocr_core.arrays import Grey
from ocr_core.errors import RefusedError
from ocr_core.load import pdf_text
from ocr_core.load.own_text import OwnText
from ocr_core.load.sizes import check_shape, share_to_keep

_DPI = 300
_MOST_RULES = 3  # other objects on a page that is only a scan
_PDFIUM = RLock()  # PDFium must never be entered by two threads at once


class Pdf:
    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        with _PDFIUM:
            try:
                self._document = pypdfium2.PdfDocument(content)
            except pypdfium2.PdfiumError as error:
                if error.err_code != raw.FPDF_ERR_PASSWORD:
                    raise OSError("it is not a whole PDF") from error
                remedy = "Save a copy without the password."
                raise RefusedError(name, "the PDF is encrypted", remedy) from error
            self._document.init_forms()  # or what was typed into a form is not drawn
            if self._document.formenv:
                raw.FPDF_SetFormFieldHighlightAlpha(self._document.formenv, 0)

    def __len__(self) -> int:
        with _PDFIUM:
            return len(self._document)

    def picture(self, index: int) -> Grey:
        with self._page(index) as page:
            scale = _scale(page)
            scan = _embedded(page, scale)
            return _drawn(page, scale) if scan is None else scan

    def own_text(self, index: int) -> OwnText | None:
        with self._page(index) as page:
            if share_to_keep(*(side * pdf_text.SCALE for side in page.get_size())) < 1:
                return None
            return pdf_text.own_text(page, lambda: _drawn(page, pdf_text.SCALE))

    @contextmanager
    def _page(self, index: int) -> Iterator[Any]:
        with _PDFIUM:
            page = self._document[index]
            try:
                check_shape(self._name, *(side * _DPI / 72 for side in page.get_size()))
                yield page
            finally:
                page.close()

    def close(self) -> None:
        with _PDFIUM:
            self._document.close()


def some_pages(content: bytes, pages: Sequence[int]) -> bytes | None:
    """Return a PDF of these pages as they are, or None if the content is no PDF that opens."""
    try:
        with _PDFIUM, pypdfium2.PdfDocument(content) as stack, pypdfium2.PdfDocument.new() as own:
            own.import_pages(stack, [page - 1 for page in pages])
            own.save(written := io.BytesIO())
    except pypdfium2.PdfiumError:
        return None
    return written.getvalue()


def _drawn(page: Any, scale: float) -> Grey:
    bitmap = page.render(scale=scale, grayscale=True)
    picture: Grey = bitmap.to_numpy().reshape(bitmap.height, bitmap.width).copy()
    bitmap.close()
    return picture


def _shown_objects(page: Any) -> Iterator[Any]:
    """Yield the page's objects, but for a scanner's hidden text."""
    return (
        entry
        for entry in page.get_objects(max_depth=1)
        if entry.type != raw.FPDF_PAGEOBJ_TEXT
        or raw.FPDFTextObj_GetTextRenderMode(entry) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
    )


def _scale(page: Any) -> float:
    """Return the pixels a point to draw at: 300 dpi, or less for a scan with nothing over it."""
    width, height = page.get_size()
    area = max(width * height, 1.0)
    scale = _DPI / 72
    objects = list(islice(_shown_objects(page), _MOST_RULES + 2))
    scans = [entry for entry in objects if entry.type == raw.FPDF_PAGEOBJ_IMAGE]
    if len(scans) == 1:
        left, bottom, right, top = scans[0].get_bounds()
        columns, rows = scans[0].get_px_size()
        if (right - left) * (top - bottom) > 0.9 * area:
            own = (columns * rows / area) ** 0.5
            # Some programs shrink a whole scan on to a tiny page, so its pixels count too.
            of_scan = min(max(own, 1.0), max(scale, 900 / max(min(width, height), 1.0)))
            rules = sum(entry.type == raw.FPDF_PAGEOBJ_PATH for entry in objects)
            is_bare = len(objects) - 1 == rules <= _MOST_RULES
            is_alone = is_bare and not pdf_text.has_drawn_annotations(page)
            scale = of_scan if is_alone else max(scale, of_scan)
    return float(scale * share_to_keep(width * scale, height * scale))


def _sole_jpeg(page: Any) -> bytes | None:
    """Return the JPEG that fills the page, if nothing else on it is visible."""
    if page.get_rotation() or raw.FPDFPage_GetAnnotCount(page):
        return None
    shown = _shown_objects(page)
    scan = next(shown, None)
    if not scan or scan.type != raw.FPDF_PAGEOBJ_IMAGE or next(shown, None):
        return None
    left, bottom, right, top = page.get_bbox()
    filling = (right - left, 0, 0, top - bottom, left, bottom)
    fills = np.allclose(scan.get_matrix().get(), filling, atol=0.5)
    return bytes(scan.get_data()) if fills and scan.get_filters() == ["DCTDecode"] else None


def _embedded(page: Any, scale: float) -> Grey | None:
    """Decode a page's sole JPEG directly, which is four times as fast as rendering it."""
    if not (content := _sole_jpeg(page)):
        return None
    size = tuple(math.ceil(side * scale) for side in page.get_size())
    try:
        with Image.open(io.BytesIO(content), formats=["JPEG"]) as image:
            image.draft("L", (round(0.99 * size[0]), round(0.99 * size[1])))
            if image.mode != "L" or image.width * image.height > 2 * size[0] * size[1]:
                return None
            scan = np.asarray(image)
    except OSError:
        return None
    # A PDF may store a negative and say so, which only rendering heeds.
    return cv2.resize(scan, size) if scan[::16, ::16].mean() > 128 else None
