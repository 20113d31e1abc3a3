"""A file's bytes, within the limit on its size."""

from pathlib import Path

from ocr_core.errors import RefusedError

MAX_BYTES = 1 << 30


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
