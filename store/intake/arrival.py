"""A file on its way in."""

from dataclasses import dataclass, field
from enum import Enum, auto

from ocr_core.errors import RefusedError
from store.intake.choices import Choices
from store.intake.origins import Origin


class Taken(Enum):
    NEW = auto()
    KNOWN = auto()
    FORGOTTEN = auto()  # it was erased, and is not taken in again
    OPENED = auto()  # an archive or a mail, whose members have come before it


@dataclass
class Arrival:
    """The outcome is final once its group has been handed out."""

    source: str
    outcome: Taken | RefusedError = Taken.NEW
    fingerprint: str = ""
    sha256: str = ""  # empty unless it was read
    pages: int | None = None  # only of a new picture
    choices: Choices = field(default_factory=Choices)  # of its source
    origin: Origin = field(default_factory=Origin)
    container_sha256: str = ""
    passed_over: tuple[str, ...] = ()  # of a container
    is_sound_container: bool = False

    @property
    def is_member(self) -> bool:
        return bool(self.container_sha256)
