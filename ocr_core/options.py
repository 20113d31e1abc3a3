"""What a caller may choose about reading."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ocr_core.reading import MEDIUM_FROM, Kind
from ocr_core.recognition.model_files import ModelFiles


@dataclass(frozen=True)
class Template:
    """A template file's text, so that it can go to a worker on another machine."""

    path: str
    text: str


@dataclass(frozen=True)
class Options:
    kind: Kind | None = None  # None: recognise it
    locale: str | None = None
    allow: str | None = None  # the alphabet of a line
    templates: tuple[Template, ...] = ()  # ahead of the shipped library
    min_confidence: float = MEDIUM_FROM
    # The fields that a kind must have, where they are not its defaults.
    required: tuple[tuple[Kind, tuple[str, ...]], ...] = ()
    max_litres: Decimal = Decimal(40_000)
    model: ModelFiles | None = None  # None: the shipped one
    ticket_id_pattern: str | None = None  # finds the id in a QR code that holds more
    today: date | None = None  # None: by the system's clock, as each page is read
