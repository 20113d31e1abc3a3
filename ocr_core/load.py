"""From a file's bytes to grey pages. The content decides the format, never the name."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any, Protocol

import cv2
import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from ocr_core.arrays import Grey
from ocr_core.errors import RefusedError

MAX_PIXELS = 150_000_000
MAX_PAGES = 2_000
_WORKING_PIXELS = 16_000_000  # more adds nothing that the reader can use
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "GIF")
_HEIF_BRANDS = (b"heic", b"heix", b"hevc", b"mif1", b"msf1")
_SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG", b"II*\0", b"MM\0*", b"RIFF", b"GIF8", b"%PDF-")
_PDF_DPI = 300
_PDFIUM = RLock()  # PDFium must never be entered by two threads at once
_SCAN_AGAIN = "Scan or copy it again."


class Pages(Protocol):
    def __len__(self) -> int: ...

    def picture(self, index: int) -> Grey: ...

    def close(self) -> None: ...


def looks_like_picture(head: bytes) -> bool:
    return head.startswith(_SIGNATURES) or head[8:12] in _HEIF_BRANDS


class PictureFile:
    """A file's pages, decoded one at a time. Whatever a decoder raises becomes a refusal."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        if not content:
            raise RefusedError(name, "the file is empty", _SCAN_AGAIN)
        is_pdf = b"%PDF-" in content[:1024] and not content.startswith(_SIGNATURES[:-1])
        with self._refusing("the file"):
            self._pages: Pages = _Pdf(content, name) if is_pdf else _Raster(content, name)
            self.page_count = len(self._pages)
        if not self.page_count:
            raise RefusedError(name, "the file has no pages", _SCAN_AGAIN)
        if self.page_count > MAX_PAGES:
            self._pages.close()
            raise RefusedError(name, f"the file has more than {MAX_PAGES} pages", "Split it.")

    def __enter__(self) -> "PictureFile":
        return self

    def __exit__(self, *_: object) -> None:
        self._pages.close()

    def page(self, number: int) -> Grey:
        with self._refusing(f"page {number}" if self.page_count > 1 else "the picture"):
            return self._pages.picture(number - 1)

    @contextmanager
    def _refusing(self, what: str) -> Iterator[None]:
        try:
            yield
        except RefusedError:
            raise
        except Image.DecompressionBombError as error:
            raise _too_many_pixels(self._name) from error
        except Exception as error:
            cause = f"{what} is damaged or cut short ({str(error).rstrip('.')})"
            raise RefusedError(self._name, cause, _SCAN_AGAIN) from error


def _too_many_pixels(name: str) -> RefusedError:
    cause = f"the picture has more than {MAX_PIXELS // 10**6} million pixels"
    return RefusedError(name, cause, "Scan at 600 dpi or less.")


# Pillow warns of odd metadata and of sizes that are within our own limit.
warnings.filterwarnings("ignore", module=r"PIL\.")


class _Raster:
    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        formats: tuple[str, ...] = _FORMATS
        if content[8:12] in _HEIF_BRANDS:
            from pi_heif import register_heif_opener

            register_heif_opener()
            formats = ("HEIF",)
        try:
            self._image = Image.open(io.BytesIO(content), formats=formats)
        except UnidentifiedImageError as error:
            if looks_like_picture(content):
                raise OSError("its header cannot be read") from error
            cause = "the file is not a picture or a PDF"
            raise RefusedError(name, cause, "Save it as JPEG, PNG, TIFF or PDF.") from error

    def __len__(self) -> int:
        # In other formats, later frames are previews, depth maps or animation.
        return int(getattr(self._image, "n_frames", 1)) if self._image.format == "TIFF" else 1

    def picture(self, index: int) -> Grey:
        image = self._image
        image.seek(index)
        pixels = image.width * image.height
        if pixels > MAX_PIXELS:
            raise _too_many_pixels(self._name)
        across, down = (float(dots) for dots in image.info.get("dpi", (1, 1)))
        share = min(1.0, (_WORKING_PIXELS / 2 / pixels) ** 0.5)
        image.draft("L", (round(image.width * share), round(image.height * share)))
        is_turned = image.getexif().get(ExifTags.Base.Orientation, 1) != 1
        grey = _grey(ImageOps.exif_transpose(image) if is_turned else image)
        # A fax has pixels twice as tall as wide.
        tall = across / down if image.format == "TIFF" and 0 < down < across <= 2.5 * down else 1.0
        share = min(1.0, (_WORKING_PIXELS / grey.size) ** 0.5)
        if share == tall == 1:
            return grey
        return cv2.resize(grey, None, fx=share, fy=share * tall, interpolation=cv2.INTER_AREA)

    def close(self) -> None:
        self._image.close()


def _grey(image: Image.Image) -> Grey:
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image, np.float32)
        return (deep * (255 / max(float(deep.max()), 1e-6))).clip(0, 255).astype(np.uint8)
    if image.has_transparency_data:
        paper = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(paper, image.convert("RGBA"))
    return np.asarray(image if image.mode == "L" else image.convert("L"))


class _Pdf:
    def __init__(self, content: bytes, name: str) -> None:
        import pypdfium2

        with _PDFIUM:
            try:
                self._document = pypdfium2.PdfDocument(content)
            except pypdfium2.PdfiumError as error:
                if "password" not in str(error).lower():
                    raise OSError("it is not a whole PDF") from error
                remedy = "Save a copy without the password."
                raise RefusedError(name, "the PDF is encrypted", remedy) from error

    def __len__(self) -> int:
        with _PDFIUM:
            return len(self._document)

    def picture(self, index: int) -> Grey:
        with _PDFIUM:
            page = self._document[index]
            try:
                bitmap = page.render(scale=_pdf_scale(page), grayscale=True)
                picture: Grey = bitmap.to_numpy().reshape(bitmap.height, bitmap.width).copy()
                bitmap.close()
            finally:
                page.close()
        return picture

    def close(self) -> None:
        with _PDFIUM:
            self._document.close()


def _pdf_scale(page: Any) -> float:
    """Pixels a point: a scan's own resolution where that is less than we would render at."""
    from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE

    width, height = page.get_size()
    area = max(width * height, 1.0)
    scale = _PDF_DPI / 72
    objects = [entry for entry, _ in zip(page.get_objects(max_depth=1), range(4), strict=False)]
    scans = [entry for entry in objects if entry.type == FPDF_PAGEOBJ_IMAGE]
    if len(scans) == 1:
        left, bottom, right, top = scans[0].get_bounds()
        columns, rows = scans[0].get_px_size()
        if (right - left) * (top - bottom) > 0.9 * area:
            own = (columns * rows / area) ** 0.5
            # Some programs shrink a whole scan on to a tiny page, so its pixels count too.
            scale = min(max(own, 1.0), max(scale, 900 / max(min(width, height), 1.0)))
    return float(min(scale, (_WORKING_PIXELS / area) ** 0.5))
