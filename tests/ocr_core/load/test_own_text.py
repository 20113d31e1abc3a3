"""A PDF's own text counts only where the page shows it, and shows nothing else."""

import io

import cv2
import numpy as np
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from ocr_core.load.pictures import PictureFile
from ocr_core.recognition.model import load_model
from ocr_core.recognition.typeset import typeset_rows
from tests.support import receipt

RECOGNISER = load_model().recogniser
LINES = [
    ("Büro Müller GmbH", ""),
    ("Datum: 14.03.2026", ""),
    ("Wäsche", "100,00 €"),
    ("USt. 19 %", "19,00 €"),
    ("Gesamtbetrag", "119,00 €"),
]
TEXT = [" ".join(line).strip() for line in LINES]
pdfmetrics.registerFont(TTFont("Vera", "Vera.ttf"))


def invoice(before=None, after=None, font="Helvetica"):
    content = io.BytesIO()
    page = Canvas(content, (420, 595), pageCompression=False)
    page.setFont(font, 10)
    if before:
        before(page)
    # Column by column, so that the order in the file is not that of reading.
    for column, draw in enumerate((page.drawString, page.drawRightString)):
        for row, line in enumerate(LINES):
            draw(50 + 300 * column, 540 - 20 * row, line[column])
    if after:
        after(page)
    page.save()
    return content.getvalue()


def rows(content):
    with PictureFile(content, "a.pdf") as file:
        found = (text := file.own_text(1)) and typeset_rows(text, RECOGNISER)
    return found and found[1]


def put(page, picture, *box):
    page.drawImage(ImageReader(Image.fromarray(picture)), *box)


def code(page):
    modules = cv2.QRCodeEncoder.create().encode("A payment's details " * 6)
    put(page, modules.repeat(6, 0).repeat(6, 1), 50, 200, 110, 110)


def white_on_dark(page):
    page.rect(0, 400, 420, 195, fill=True)
    page.setFillGray(1)


def up_the_margin(page):
    page.rotate(90)
    page.drawString(100, -20, "Form 7")


def lying_down(page):
    page.setPageRotation(90)
    page.transform(0, 1, -1, 0, 595, 0)


SHOWN = {
    "plain": {},
    "an embedded font": {"font": "Vera"},
    "a table": {"before": lambda page: page.grid([45, 200, 355], list(range(455, 556, 20)))},
    "a background": {"before": lambda p: put(p, np.full((9, 9), 230, np.uint8), 0, 0, 420, 595)},
    "a QR code": {"after": code},
    "a link": {"after": lambda page: page.linkURL("https://example.org", (0, 0, 9, 9))},
    "white on dark": {"before": white_on_dark},
    "words up the margin": {"after": up_the_margin},
    "a page that the viewer turns": {"before": lying_down},
}


@pytest.mark.parametrize("name", SHOWN)
def test_text_that_is_shown_is_taken_in_reading_order(name):
    found = rows(invoice(**SHOWN[name]))
    assert [row.text for row in found] == TEXT
    (left, top), _, (right, bottom), _ = found[-1].box(-8)
    assert np.allclose(np.array([left, right, (top + bottom) / 2]) / 2, (308, 350, 131), atol=4)


def false_total(page, x=50, y=400):
    page.drawString(x, y, "Gesamtbetrag 919,00 €")


def in_mode_3(page):
    text = page.beginText(50, 400)
    text.setTextRenderMode(3)
    text.textOut("Gesamtbetrag 919,00 €")
    page.drawText(text)


def clipped(page):
    window = page.beginPath()
    window.rect(0, 0, 9, 9)
    page.clipPath(window, stroke=False)
    false_total(page)


def covered(page):
    page.setFillGray(1)
    page.rect(305, 455, 50, 15, stroke=False, fill=True)


def amount_as_a_picture(page):
    strip = cv2.putText(np.full((40, 160), 255, np.uint8), "-19,00", (0, 32), 0, 1.1, 0, 2)
    page.drawString(50, 440, "Rabatt")
    put(page, strip, 310, 437.6, 48, 12)


NOT_SHOWN = {
    "a scanner's layer": in_mode_3,
    "white on white": lambda page: (page.setFillGray(1), false_total(page)),
    "transparent": lambda page: (page.setFillAlpha(0), false_total(page)),
    "tiny": lambda page: (page.setFontSize(1), false_total(page)),
    "off the page": lambda page: false_total(page, 500),
    "clipped": clipped,
    "covered": covered,
    "covered and typed over": lambda p: (
        covered(p),
        p.setFillGray(0),
        p.drawRightString(350, 460, "276,00 €"),
    ),
    "under a scan": lambda page: put(page, receipt(1).picture, 0, 0, 420, 595),
    "beside a scan": lambda page: put(page, receipt(1).picture, 50, 20, 200, 380),
    "an amount as a picture": amount_as_a_picture,
    "a form's field": lambda page: page.acroForm.textfield(value="919,00", x=50, y=300),
}


@pytest.mark.parametrize("name", NOT_SHOWN)
def test_a_page_that_shows_less_or_more_than_its_text_is_left_to_the_networks(name):
    assert rows(invoice(after=NOT_SHOWN[name])) is None


@pytest.mark.parametrize("lie", [b"<39> <0037>", b"<39> <0031>"])
def test_a_font_that_draws_other_digits_than_it_claims_is_not_believed(lie):
    honest = invoice(font="Vera")
    assert b"<39> <0039>" in honest
    assert rows(honest.replace(b"<39> <0039>", lie)) is None


def test_raised_cents_and_letters_beyond_the_alphabet():
    def more(page):
        page.drawString(50, 400, "Ćwik ﬁlter −12")
        page.setFontSize(6)
        page.drawString(50 + page.stringWidth("Ćwik ﬁlter −12", "Vera", 10), 403, "99")

    assert rows(invoice(after=more, font="Vera"))[-1].text == "Ćwik filter -12 99"
