import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import slipread
from ocr_core.errors import RefusedError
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
    "bmp": lambda: encoded(IMAGE, format="BMP"),
    "pdf": lambda: encoded(IMAGE, format="PDF", resolution=200),
}


def test_a_jpeg_has_the_pixels_that_pillow_gives_however_often_it_is_asked():
    content = encoded(IMAGE, format="JPEG")
    with PictureFile(content, "a.jpg") as file:
        for _ in range(2):
            assert np.array_equal(file.page(1), Image.open(io.BytesIO(content)))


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
