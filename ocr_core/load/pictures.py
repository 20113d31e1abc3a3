"""From a file's bytes to grey pages. The content decides the format, never the name."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

import cv2
import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError
from PIL.ImageFile import ImageFile

from ocr_core.arrays import Grey
from ocr_core.errors import RefusedError
from ocr_core.load.files import is_heif, is_pdf, looks_like_picture, read_bytes

MAX_PIXELS = 150_000_000
MAX_PAGES = 2_000
_WORKING_PIXELS = 16_000_000  # more adds nothing that the networks can use
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "GIF")
_SCAN_AGAIN = "Scan or copy it again."


class PageSource(Protocol):
    def __len__(self) -> int: ...

    def picture(self, index: int) -> Grey: ...

    def close(self) -> None: ...


class PictureFile:
    """A file's pages, decoded one at a time. Whatever a decoder raises becomes a refusal."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        if not content:
            raise RefusedError(name, "the file is empty", _SCAN_AGAIN)
        with self._refusing("the file"):
            self._pages: PageSource = (_pdf if is_pdf(content) else _Raster)(content, name)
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


def page_count(path: Path, source: str) -> int | RefusedError:
    try:
        with PictureFile(read_bytes(path, source), source) as file:
            return file.page_count
    except RefusedError as error:
        # Anew, since its traceback would keep the file's bytes in memory.
        return RefusedError(source, error.cause, error.remedy)


def _pdf(content: bytes, name: str) -> PageSource:
    from ocr_core.load.pdf import Pdf  # PDFium is slow to import

    return Pdf(content, name, _WORKING_PIXELS)


def _too_many_pixels(name: str) -> RefusedError:
    cause = f"the picture has more than {MAX_PIXELS // 10**6} million pixels"
    return RefusedError(name, cause, "Scan at 600 dpi or less.")


# Pillow warns of odd metadata and of sizes that are within our own limit.
warnings.filterwarnings("ignore", module=r"PIL\.")


class _Raster:
    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        formats: tuple[str, ...] = _FORMATS
        if is_heif(content):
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
    if isinstance(image, ImageFile) and (image.format, image.mode) == ("JPEG", "L") and image.tile:
        # Decoded straight into an array, since copying it out takes Pillow a third as long again.
        grey = np.empty(image.size[::-1], np.uint8)
        image.im = target = Image.frombuffer("L", image.size, grey).im
        image.load()
        if image.im is target:
            return grey
    return np.asarray(image if image.mode == "L" else image.convert("L"))
