"""A PDF of the straightened pictures, with their words lying invisibly on top."""

import ctypes
import io
from collections.abc import Iterable
from typing import Any

import pypdfium2
from pypdfium2 import raw

from ocr_core.drawing.straight import Character, Straight, words

_POINTS_A_PIXEL = 72 / 200


def searchable_pdf(pages: Iterable[tuple[Straight, bytes]]) -> bytes:
    """Return a searchable PDF of these pages, each of which comes with its picture as a JPEG."""
    document = pypdfium2.PdfDocument.new()
    for page, jpeg in pages:
        width, height = page.width * _POINTS_A_PIXEL, page.height * _POINTS_A_PIXEL
        sheet, image = document.new_page(width, height), pypdfium2.PdfImage.new(document)
        image.load_jpeg(io.BytesIO(jpeg), inline=True)
        image.set_matrix(pypdfium2.PdfMatrix().scale(width, height))
        sheet.insert_obj(image)
        for line in page.lines():
            for word in words(line):
                raw.FPDFPage_InsertObject(sheet, _word(document, word, page.height))
        sheet.gen_content()
    written = io.BytesIO()
    document.save(written)
    document.close()
    return written.getvalue()


def _word(document: Any, word: list[Character], page_height: int) -> Any:
    first, last = word[0], word[-1]
    # Courier's characters are all 0.6 wide, so it can be stretched to any word without measuring.
    pitch = (last.x - first.x) / (len(word) - 1) if last.x > first.x else 0.7 * first.height
    text = raw.FPDFPageObj_NewTextObj(document, b"Courier", 1.0)
    letters = ("".join(character.text for character in word) + " \0").encode("utf-16-le")
    raw.FPDFText_SetText(
        text, ctypes.cast(ctypes.create_string_buffer(letters), raw.FPDF_WIDESTRING)
    )
    raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
    matrix = (pitch / 0.6, 0, 0, 1.5 * first.height, first.x - pitch / 2)
    placed = (*matrix, page_height - first.baseline)
    raw.FPDFPageObj_Transform(text, *(value * _POINTS_A_PIXEL for value in placed))
    return text
