"""A model's files as bytes, so that they can go to a worker on another machine."""

import hashlib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ocr_core.errors import UsageError

SHIPPED = Path(__file__).parents[1] / "model"
FORMAT = 1
PLATES, FAST, FAST_DETECTOR = "plates/", "quick.tflite", "quick-finder.tflite"
LANGUAGE_PRIOR = "familiarity.npy"
NEEDED = ("model.json", "finder.tflite", "reader.tflite")
_ALL = (*NEEDED, FAST, FAST_DETECTOR, LANGUAGE_PRIOR, *(PLATES + name for name in NEEDED))


@dataclass(frozen=True)
class ModelFiles:
    name: str
    version: str  # from the contents
    contents: dict[str, bytes] = field(compare=False, repr=False)

    @classmethod
    def of(cls, name: str, contents: dict[str, bytes]) -> "ModelFiles":
        digest = hashlib.sha256()
        for file in _ALL:
            digest.update(contents.get(file, b""))
        return cls(name, digest.hexdigest()[:12], contents)

    @classmethod
    def at(cls, folder: Path) -> "ModelFiles":
        contents = {name: (folder / name).read_bytes() for name in _ALL if (folder / name).exists()}
        if absent := [name for name in NEEDED if name not in contents]:
            remedy = "Name a folder that `slipread train` made."
            raise UsageError(str(folder), f"this is not a model: it has no {absent[0]}", remedy)
        return cls.of(str(folder), contents)

    def for_devices(self) -> "ModelFiles":
        """Return only the files that reading tickets needs."""
        return self.of(self.name, {n: c for n, c in self.contents.items() if n in NEEDED})


@cache
def shipped() -> ModelFiles:
    return ModelFiles.at(SHIPPED)
