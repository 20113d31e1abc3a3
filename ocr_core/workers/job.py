"""Some pages of one file."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Job:
    source: str  # the name that readings carry
    path: Path
    pages: tuple[int, ...]


def in_runs(members: Iterable[T], size: int) -> list[tuple[T, ...]]:
    whole = tuple(members)
    return [whole[at : at + size] for at in range(0, len(whole), size)]
