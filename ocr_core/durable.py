"""Writing a file so that a power cut leaves the old one or the new one."""

import os
import threading
from pathlib import Path


def write(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{os.getpid()}-{threading.get_ident()}.partial")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)  # the new name is a change to the folder
    finally:
        os.close(folder)
