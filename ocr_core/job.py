"""Some pages of one file."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Job:
    source: str  # the name that readings carry
    path: Path
    pages: tuple[int, ...]


def in_runs(pages: Iterable[int], size: int) -> list[tuple[int, ...]]:
    numbers = tuple(pages)
    return [numbers[at : at + size] for at in range(0, len(numbers), size)]
