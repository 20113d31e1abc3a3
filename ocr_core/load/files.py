"""Read a file within the size limit, and tell its format from its name or its first bytes."""

from pathlib import Path, PurePosixPath

from ocr_core.errors import RefusedError

MAX_BYTES = 1 << 30
HEAD_BYTES = 16  # enough to tell a picture
ZIP = b"PK\x03\x04"
_HEIF_BRANDS = (b"heic", b"heix", b"hevc", b"mif1", b"msf1")
_AVIF_BRANDS = (b"avif", b"avis")
_RASTERS = (b"\xff\xd8\xff", b"\x89PNG", b"II*\0", b"MM\0*", b"RIFF", b"GIF8")
_PDF = b"%PDF-"
_PICTURES = {f".{name}" for name in "jpg jpeg png tif tiff pdf webp bmp gif heic heif avif".split()}
_CONTAINERS = {".zip", ".eml", ".msg"}
_LITTER = {"thumbs.db", "desktop.ini", "__macosx", "@eadir"}


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        cause = f"the file is larger than {MAX_BYTES >> 20} MB"
        raise RefusedError(name, cause, "Split it, or scan at a lower resolution.")


def unopenable(name: str, error: OSError) -> RefusedError:
    cause = f"the file cannot be opened ({error.strerror or error})"
    return RefusedError(name, cause, "Check that it exists and that you may read it.")


def read_bytes(path: Path, name: str) -> bytes:
    try:
        check_size(name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise unopenable(name, error) from error


def is_heif(head: bytes) -> bool:
    return head[8:12] in _HEIF_BRANDS and not _is_avif(head)


def _is_avif(head: bytes) -> bool:
    return head[4:8] == b"ftyp" and any(brand in head[8:32] for brand in _AVIF_BRANDS)


def is_pdf(content: bytes) -> bool:
    """Whether it opens as a PDF, whose mark may follow some junk, and is no picture.

    So does a ZIP that begins with one. Intake unpacks those, but an earlier release did not.
    """
    return _PDF in content[:1024] and not content.startswith(_RASTERS)


def looks_like_picture(head: bytes) -> bool:
    return head.startswith((*_RASTERS, _PDF)) or is_heif(head) or _is_avif(head)


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def is_named_as_slips(name: str) -> bool:
    """Whether the name promises a picture, an archive or a mail."""
    return suffix_of(name) in _PICTURES | _CONTAINERS


def looks_like_slips(name: str, head: bytes) -> bool:
    """Whether it begins as a picture or an archive does. Many office formats are ZIPs, too."""
    return looks_like_picture(head) or (head.startswith(ZIP) and not suffix_of(name))


def is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER
