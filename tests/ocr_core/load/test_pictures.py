import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, TiffImagePlugin
from reportlab.lib.colors import white
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

import slipread
from ocr_core.errors import RefusedError
from ocr_core.load.pdf import some_pages
from ocr_core.load.pictures import PictureFile
from tests.support import encoded, receipt, shared_set

GREY = receipt(1).picture
IMAGE = Image.fromarray(GREY)
DEEP = Image.fromarray(GREY.astype(np.uint16) * 257)


def tagged(orientation):
    tags = Image.Exif()
    tags[274] = orientation
    return tags


FORMATS = {
    "progressive": lambda: encoded(IMAGE, format="JPEG", progressive=True),
    "cmyk": lambda: encoded(IMAGE.convert("CMYK"), format="JPEG"),
    "tag 0": lambda: encoded(IMAGE, format="JPEG", exif=tagged(0)),
    "wrong tag": lambda: encoded(IMAGE, format="JPEG", exif=tagged(6)),
    "mirrored tag": lambda: encoded(np.fliplr(GREY), format="JPEG", exif=tagged(2)),
    "palette": lambda: encoded(IMAGE.convert("P")),
    "png 16": lambda: encoded(DEEP),
    "transparent": lambda: encoded(np.dstack([GREY * 0, 255 - GREY])),
    "g4": lambda: encoded(GREY > 140, format="TIFF", compression="group4"),
    "tiff 16": lambda: encoded(DEEP, format="TIFF"),
    "webp": lambda: encoded(IMAGE, format="WEBP"),
    "avif": lambda: encoded(IMAGE, format="AVIF", speed=10),
    "bmp": lambda: encoded(IMAGE, format="BMP"),
    "pdf": lambda: encoded(IMAGE, format="PDF", resolution=200),
}


@pytest.mark.parametrize("name", FORMATS)
def test_the_same_page_gives_the_same_fields_in_any_format(name):
    [reading] = slipread.read(FORMATS[name]())
    assert reading.fields["total"].value == str(receipt(1).total)
    assert reading.fields["date"].value == str(receipt(1).bought_at.date())


@pytest.mark.parametrize("format", ["TIFF", "PDF"])
def test_every_page_is_read(format):
    readings = slipread.read(encoded(GREY, receipt(2).picture, format=format))
    assert [r.fields["total"].value for r in readings] == [str(receipt(n).total) for n in (1, 2)]


def pages(content):
    with PictureFile(content, "scan") as file:
        return [file.page(number) for number in range(1, file.page_count + 1)]


def huge_png():
    small = encoded(GREY[:8, :8])
    header = b"IHDR" + struct.pack(">II", 40_000, 40_000) + small[24:29]
    return small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]


def encrypted_pdf():
    lock = b"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O(%s)/U(%s)>>" % (b"o" * 32, b"u" * 32)
    return encoded(GREY[:8, :8], format="PDF").replace(b"trailer\n<<", b"trailer\n<<" + lock)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"ticket_id,volume", "not a picture"),
        (encoded(IMAGE, format="JPEG")[:3000], "cut short"),
        (encoded(IMAGE, format="PDF")[:3000], "cut short"),
        (huge_png(), "million pixels"),
        (encrypted_pdf(), "encrypted"),
    ],
    ids=range(6),
)
def test_a_refusal_names_the_file_and_the_cause(content, cause):
    with pytest.raises(RefusedError, match=f"scan: .*{cause}"):
        pages(content)


@given(
    st.sampled_from(["JPEG", "PNG", "TIFF", "BMP", "PDF"]),
    st.integers(0, 400),
    st.binary(max_size=4),
)
def test_a_damaged_file_is_decoded_or_refused(format, place, damage):
    whole = encoded(GREY[:40, :40], format=format)
    try:
        decoded = pages(whole[:place] + damage + whole[place + len(damage) + 1 :])
    except RefusedError:
        return
    assert all(page.ndim == 2 and page.dtype == np.uint8 for page in decoded)


def test_everything_in_the_real_set_of_formats_opens():
    found = [
        path for path in shared_set("formats").rglob("*.*") if path.suffix not in (".txt", ".md")
    ]
    assert found
    for path in found:
        assert slipread.read(path)


@pytest.mark.parametrize(
    ("said", "instead", "drawn"),
    [
        (b"/Page\n", b"/Page\n", GREY),
        (b"/Page\n", b"/Page /Rotate 180\n", GREY[::-1, ::-1]),
        (b" Do Q", b" Do Q 0 0 9999 9999 re f", 0 * GREY),
    ],
    ids=["as scanned", "turned by a viewer", "painted over"],
)
def test_a_pdfs_own_picture_serves_only_where_it_is_what_shows(said, instead, drawn):
    content = encoded(GREY, format="PDF", resolution=144, quality=95)
    assert said in content
    with PictureFile(content.replace(said, instead), "a.pdf") as file:
        assert np.abs(file.page(1).astype(int) - drawn).mean() < 3


def tiff_of(*frames):
    """Each frame is a picture and its NewSubfileType."""
    content = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(content) as tiff:
        for picture, kind in frames:
            Image.fromarray(picture).save(tiff, "TIFF", tiffinfo={254: kind})
            tiff.newFrame()
    return content.getvalue()


def test_a_tiff_s_previews_are_no_pages_but_a_wrong_mark_loses_none():
    small, other = GREY[::4, ::4], GREY[::-1]
    found = pages(tiff_of((small, 1), (GREY, 2), (small, 3), (other, 1), (small, 0)))
    assert [page.tobytes() for page in found] == [p.tobytes() for p in (GREY, other, small)]
    assert len(pages(tiff_of((small, 1)))) == 1


def test_some_pages_of_a_pdf():
    stack = encoded(*(np.full((9, 9), shade, np.uint8) for shade in (0, 100, 200)), format="PDF")
    assert [page.max() for page in pages(some_pages(stack, [2, 3]))] == [100, 200]
    assert some_pages(stack, [4]) is some_pages(b"junk", [1]) is None


def drawn(draw, size=(300, 400)):
    content = io.BytesIO()
    page = Canvas(content, size)
    draw(page)
    page.showPage()
    page.save()
    return content.getvalue()


def test_text_over_a_coarse_background_is_drawn_finely():
    def background(page):
        page.drawImage(ImageReader(Image.new("L", (300, 400), 240)), 0, 0, 300, 400)

    [bare] = pages(drawn(background))
    [printed] = pages(drawn(lambda page: (background(page), page.drawString(9, 9, "Total"))))
    assert (bare.shape, printed.shape) == ((400, 300), (1667, 1250))


def test_what_was_typed_into_a_form_is_drawn():
    def field(page):
        page.acroForm.textfield(value="TOTAL 10.92", borderWidth=0, fillColor=white)

    # Without its stored appearance, as programs that fill in forms leave it.
    [page] = pages(drawn(field).replace(b"/AP ", b"/XX "))
    assert (page < 99).sum() > 1_000


@pytest.mark.parametrize(
    "content",
    [drawn(lambda _: None, (10_000_000, 3)), encoded(np.zeros((1, 90_000), np.uint8))],
    ids=["pdf", "png"],
)
def test_an_endless_page_is_refused_undrawn(content):
    with pytest.raises(RefusedError, match="200 times as long"):
        pages(content)


def test_a_very_long_roll_is_read_within_bounds():
    [reading] = slipread.read(drawn(lambda _: None, (226, 40_000)))
    assert (reading.status, max(reading.picture_size)) == ("skipped", pytest.approx(32_000, abs=1))
