"""From a file's bytes to grey pages. The content decides the format, never the name."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Protocol

import cv2
import numpy as np
from PIL import ExifTags, Image, ImageOps, ImageSequence, UnidentifiedImageError

from ocr_core.arrays import Grey
from ocr_core.errors import RefusedError
from ocr_core.load.files import is_heif, is_pdf, looks_like_picture, read_bytes
from ocr_core.load.own_text import OwnText
from ocr_core.load.sizes import WORKING_PIXELS, check_shape, share_to_keep

MAX_PIXELS = 150_000_000
MAX_PAGES = 2_000
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "GIF", "AVIF")
# TIFF's tags that mark a frame as a preview or a mask: the present one, and the one before it.
_NEW_SUBFILE_TYPE, _REDUCED, _MASK = 254, 1, 4
_SUBFILE_TYPE, _WAS_REDUCED = 255, 2
_SCAN_AGAIN = "Scan or copy it again."


class PageSource(Protocol):
    def __len__(self) -> int: ...

    def picture(self, index: int) -> Grey: ...

    def own_text(self, index: int) -> OwnText | None: ...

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

    def page(self, number: int, size: tuple[int, ...] | None = None) -> Grey:
        """Decode a page. Give a stored reading's `picture_size` to have it fit that one's boxes."""
        with self._refusing(f"page {number}" if self.page_count > 1 else "the picture"):
            picture = self._pages.picture(number - 1)
        if size and tuple(size) != picture.shape[::-1]:
            picture = cv2.resize(picture, size, interpolation=cv2.INTER_AREA)
        return picture

    def own_text(self, number: int) -> OwnText | None:
        """Return a born-digital page's text, or None if the page must be read from its picture."""
        with self._refusing(f"page {number}"):
            return self._pages.own_text(number - 1)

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

    return Pdf(content, name)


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
        # In other formats, later frames are previews, depth maps or animation.
        self._frames = _tiff_pages(self._image) if self._image.format == "TIFF" else [0]

    def __len__(self) -> int:
        return len(self._frames)

    def own_text(self, index: int) -> None:
        return None

    def picture(self, index: int) -> Grey:
        image = self._image
        image.seek(self._frames[index])
        check_shape(self._name, *image.size)
        pixels = image.width * image.height
        if pixels > MAX_PIXELS:
            raise _too_many_pixels(self._name)
        across, down = (float(dots) for dots in image.info.get("dpi", (1, 1)))
        share = min(1.0, (WORKING_PIXELS / 2 / pixels) ** 0.5)
        image.draft("L", (round(image.width * share), round(image.height * share)))
        is_turned = image.getexif().get(ExifTags.Base.Orientation, 1) != 1
        grey = _grey(ImageOps.exif_transpose(image) if is_turned else image)
        # A fax has pixels twice as tall as wide.
        tall = across / down if image.format == "TIFF" and 0 < down < across <= 2.5 * down else 1.0
        share = share_to_keep(*grey.shape)
        if share == tall == 1:
            return grey
        return cv2.resize(grey, None, fx=share, fy=share * tall, interpolation=cv2.INTER_AREA)

    def close(self) -> None:
        self._image.close()


def _tiff_pages(image: Image.Image) -> list[int]:
    """Return the frames that are pages, and no previews or masks of one."""
    frames = []
    for frame in islice(ImageSequence.Iterator(image), 2 * MAX_PAGES + 2):
        tags = frame.getexif()
        kind = tags.get(_NEW_SUBFILE_TYPE, 0)
        is_reduced = kind & _REDUCED or tags.get(_SUBFILE_TYPE) == _WAS_REDUCED
        frames.append((frame.width * frame.height, is_reduced, kind & _MASK))
    if len(frames) > 2 * MAX_PAGES:
        return list(range(len(frames)))  # which is refused, rather than cut short
    # A wrong mark must not lose a page, so a preview also has to be smaller than one.
    largest = max((size for size, is_reduced, _ in frames if not is_reduced), default=0)
    return [
        index
        for index, (size, is_reduced, is_mask) in enumerate(frames)
        if not (is_mask or (is_reduced and size < largest))
    ]


def _grey(image: Image.Image) -> Grey:
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image, np.float32)
        return (deep * (255 / max(float(deep.max()), 1e-6))).clip(0, 255).astype(np.uint8)
    if image.has_transparency_data:
        paper = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(paper, image.convert("RGBA"))
    return np.asarray(image if image.mode == "L" else image.convert("L"))
