"""A workspace's own models, and which of them is in use."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from ocr_core.errors import UsageError
from ocr_core.load.text import decode
from ocr_core.recognition.model_files import ModelFiles
from store.storage import write_atomically

SHIPPED_NAME = "shipped"


@dataclass(frozen=True)
class Models:
    """A workspace's models. `in-use.txt` lists those that were put to use, the present one last."""

    folder: Path

    @property
    def _record(self) -> Path:
        return self.folder / "in-use.txt"

    def _history(self) -> list[str]:
        lines = decode(self._record.read_bytes()).split("\n") if self._record.exists() else []
        return [line.strip() for line in lines if line.strip()]

    def names(self) -> list[str]:
        own = (path.parent.name for path in self.folder.glob("[!.]*/model.json"))
        return [SHIPPED_NAME, *sorted(own, key=lambda name: (len(name), name))]

    @property
    def present_name(self) -> str:
        return [SHIPPED_NAME, *self._history()][-1]

    def present(self) -> ModelFiles | None:
        return self.named(self.present_name)

    def named(self, name: str) -> ModelFiles | None:
        """Return the files of the model of this name, or None for the shipped one."""
        if name not in self.names():
            remedy = f"Run `slipread model use NAME` with one of: {', '.join(self.names())}."
            raise UsageError(str(self.folder / name), "there is no such model", remedy)
        return None if name == SHIPPED_NAME else ModelFiles.at(self.folder / name)

    def add(self, made: Path) -> str:
        numbers = (re.fullmatch(r"trained-(\d+)", name) for name in self.names())
        name = f"trained-{max((int(found[1]) for found in numbers if found), default=0) + 1}"
        shutil.move(made, self.folder / name)
        return name

    def use(self, name: str) -> None:
        from ocr_core.recognition.model import model_from

        if files := self.named(name):
            model_from(files).for_plates()  # one that does not load is refused now
        if name != self.present_name:
            self._write([*self._history(), name])

    def go_back(self) -> None:
        if not (history := self._history()):
            cause = "no model was in use before the shipped one"
            raise UsageError(str(self.folder), cause, "`slipread model list` shows them all.")
        self._write(history[:-1])

    def _write(self, history: list[str]) -> None:
        write_atomically(self._record, "".join(f"{name}\n" for name in history).encode())
