"""Some pages of one file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from ocr_core.arrangement import Arrangement

T = TypeVar("T")


@dataclass(frozen=True)
class Job:
    source: str  # the name that readings carry
    path: Path
    pages: tuple[int, ...]
    arrangements: Mapping[int, Arrangement] = field(default_factory=dict)  # by page of the file
    is_alone: bool = False  # no other page of the file is looked at, since one may be harmful


def in_runs(members: Iterable[T], size: int) -> list[tuple[T, ...]]:
    whole = tuple(members)
    return [whole[at : at + size] for at in range(0, len(whole), size)]
