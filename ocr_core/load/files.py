"""Read a file's bytes within the size limit, and tell its format from the first of them."""

from pathlib import Path

from ocr_core.errors import RefusedError

MAX_BYTES = 1 << 30
_HEIF_BRANDS = (b"heic", b"heix", b"hevc", b"mif1", b"msf1")
_RASTERS = (b"\xff\xd8\xff", b"\x89PNG", b"II*\0", b"MM\0*", b"RIFF", b"GIF8")
_PDF = b"%PDF-"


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
    return head[8:12] in _HEIF_BRANDS


def is_pdf(content: bytes) -> bool:
    return _PDF in content[:1024] and not content.startswith(_RASTERS)


def looks_like_picture(head: bytes) -> bool:
    return head.startswith((*_RASTERS, _PDF)) or is_heif(head)
