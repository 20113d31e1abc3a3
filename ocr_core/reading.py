"""What reading a page gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from difflib import SequenceMatcher
from math import floor
from traceback import format_exception
from typing import Any

from ocr_core.compat import StrEnum
from ocr_core.reasons import Reason, ReasonCode

# Corners in the picture's own pixels: top left of the print, then clockwise.
Box = tuple[tuple[int, int], ...]

HIGH_FROM = 0.999
MEDIUM_FROM = 0.99
_DECIMALS = ("amount", "quantity", "unit_price", "rate", "tax", "net", "gross")


class Kind(StrEnum):
    TICKET = "ticket"
    RECEIPT = "receipt"
    LINE = "line"
    PLATE = "plate"


class Status(StrEnum):
    ACCEPTED = "accepted"
    REVIEW = "review"
    SKIPPED = "skipped"
    REFUSED = "refused"


class Reliability(StrEnum):
    HIGH = "HIGH"
    MEDIUM = "MEDIUM"
    LOW = "LOW"
    CORRECTED = "CORRECTED"

    @classmethod
    def of(cls, confidence: float, corrected: bool = False) -> "Reliability":
        if corrected:
            return cls.CORRECTED
        if confidence >= HIGH_FROM:
            return cls.HIGH
        return cls.MEDIUM if confidence >= MEDIUM_FROM else cls.LOW


@dataclass(frozen=True)
class Field:
    value: str
    confidence: float
    raw: str | None = None  # what was first read, where a template or a sum changed it
    box: Box | None = None
    runners_up: tuple[str, ...] = ()

    @property
    def reliability(self) -> Reliability:
        return Reliability.of(self.confidence, self.raw is not None)

    def at_most(self, confidence: float) -> "Field":
        return replace(self, confidence=min(self.confidence, confidence))

    def to_dict(self) -> dict[str, Any]:
        return _present(
            value=self.value,
            confidence=_floor(self.confidence),
            reliability=self.reliability.value,
            raw=self.raw,
            box=self.box,
            runners_up=self.runners_up or None,
        )


@dataclass(frozen=True)
class Item:
    name: str
    amount: Decimal
    confidence: float
    quantity: Decimal | None = None
    unit: str | None = None
    unit_price: Decimal | None = None
    tax_code: str | None = None
    raw_name: str | None = None  # what was read, where a dictionary corrected the name

    @property
    def reliability(self) -> Reliability:
        return Reliability.of(self.confidence, self.raw_name is not None)

    def to_dict(self) -> dict[str, Any]:
        return _present(
            name=self.name,
            amount=self.amount,
            quantity=self.quantity,
            unit=self.unit,
            unit_price=self.unit_price,
            tax_code=self.tax_code,
            confidence=_floor(self.confidence),
            reliability=self.reliability.value,
            raw_name=self.raw_name,
        )


@dataclass(frozen=True)
class TaxRow:
    rate: Decimal  # per cent
    tax: Decimal
    net: Decimal | None = None
    gross: Decimal | None = None
    confidence: float | None = None  # None in a reading of an earlier release

    @property
    def reliability(self) -> Reliability | None:
        return None if self.confidence is None else Reliability.of(self.confidence)

    def to_dict(self) -> dict[str, Any]:
        return _present(
            rate=self.rate,
            tax=self.tax,
            net=self.net,
            gross=self.gross,
            confidence=self.confidence and _floor(self.confidence),
            reliability=self.reliability and self.reliability.value,
        )


@dataclass(frozen=True)
class Line:
    text: str
    confidence: float  # that the whole line is right
    box: Box
    character_confidences: tuple[float, ...]
    character_places: tuple[float, ...]  # from 0 at the left of the box to 1 at its right
    raw: str | None = None
    template: str | None = None  # the templates that the row matched, and as what

    @property
    def reliability(self) -> Reliability:
        return Reliability.of(self.confidence, self.raw is not None)

    @property
    def character_reliabilities(self) -> list[Reliability]:
        changes = SequenceMatcher(None, self.raw or self.text, self.text, False).get_opcodes()
        corrected = {at for tag, _, _, a, b in changes if tag != "equal" for at in range(a, b)}
        return [
            Reliability.of(p, at in corrected) for at, p in enumerate(self.character_confidences)
        ]

    def to_dict(self) -> dict[str, Any]:
        return _present(
            text=self.text,
            confidence=_floor(self.confidence),
            reliability=self.reliability.value,
            raw=self.raw,
            template=self.template,
            box=self.box,
            character_confidences=_floored(self.character_confidences),
            character_places=[
                floor(place * 1000.0 + 0.5) / 1000 for place in self.character_places
            ],
        )


@dataclass(frozen=True)
class Reading:
    """One document: a page, a part of one, or several. A refused file has no page and no kind."""

    source: str
    page: int | None
    kind: Kind | None
    status: Status
    reasons: tuple[Reason, ...] = ()
    skew_degrees: float | None = None
    fields: Mapping[str, Field] = field(default_factory=dict)
    items: tuple[Item, ...] = ()
    items_add_up: bool | None = None
    taxes: tuple[TaxRow, ...] = ()
    lines: tuple[Line, ...] = ()
    # A ticket's billed volume, where its own row or its totalisers establish it beyond doubt.
    proved_volume: Decimal | None = None
    proofs: tuple[str, ...] = ()  # what on the paper agrees with the fields, in plain words
    picture_size: tuple[int, ...] | None = None  # width and height, in the pixels of every box
    part: int | None = None  # from 1, where the page holds several documents
    region: Box | None = None  # a convex outline around it, where it is not all of the page
    pages: tuple[int, ...] = ()  # of a document that runs over several
    # Where slipread failed. It travels with the reading to whichever process keeps the log.
    traceback: str | None = field(default=None, compare=False, repr=False)

    @classmethod
    def refused(cls, source: str, advice: str, page: int | None = None) -> "Reading":
        return cls(source, page, None, Status.REFUSED, (Reason(ReasonCode.REFUSED, advice),))

    @classmethod
    def failed(cls, source: str, page: int, error: Exception) -> "Reading":
        """Return the reading of a page on which slipread itself failed."""
        message = f"slipread failed on this page ({type(error).__name__}). Please report it."
        trace = "".join(format_exception(error))
        reasons = (Reason(ReasonCode.FAULT, message),)
        return cls(source, page, None, Status.REVIEW, reasons, traceback=trace)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Reading":
        proved = stored["proved_volume"]
        return cls(
            stored["source"],
            stored["page"],
            stored["kind"] and Kind(stored["kind"]),
            Status(stored["status"]),
            tuple(map(Reason, stored["reason_codes"], stored["reasons"])),
            stored["skew_degrees"],
            {name: Field(**_revived(found)) for name, found in stored["fields"].items()},
            tuple(Item(**_revived(item)) for item in stored["items"]),
            stored["items_add_up"],
            tuple(TaxRow(**_revived(row)) for row in stored["taxes"]),
            tuple(Line(**_revived(line)) for line in stored["lines"]),
            proved and Decimal(proved),
            tuple(stored["proofs"]),
            stored["picture_size"] and tuple(stored["picture_size"]),
            stored.get("part"),
            tuple(map(tuple, stored.get("region") or ())) or None,
            tuple(stored.get("pages") or ()),
        )

    def doubted(self, reason: Reason) -> "Reading":
        """Return the reading as one for review, which proves no volume."""
        reasons = (reason, *(() if self.status is Status.SKIPPED else self.reasons))
        return replace(self, status=Status.REVIEW, reasons=reasons, proved_volume=None)

    def with_boxes(self, move: Callable[[Box], Box]) -> "Reading":
        """Return the reading with each of its boxes moved."""
        fields = {n: replace(one, box=one.box and move(one.box)) for n, one in self.fields.items()}
        lines = tuple(replace(line, box=move(line.box)) for line in self.lines)
        return replace(self, fields=fields, lines=lines, region=self.region and move(self.region))

    def to_dict(self) -> dict[str, Any]:
        """The form that `slipread read --json` prints and the ledger keeps."""
        return {
            "source": self.source,
            "page": self.page,
            "part": self.part,
            "pages": list(self.pages) or None,
            "kind": self.kind and self.kind.value,
            "skew_degrees": None if self.skew_degrees is None else round(self.skew_degrees, 2),
            "picture_size": self.picture_size,
            "region": self.region,
            "status": self.status.value,
            "reasons": [reason.message for reason in self.reasons],
            "reason_codes": [reason.code for reason in self.reasons],
            "proofs": list(self.proofs),
            "proved_volume": None if self.proved_volume is None else f"{self.proved_volume:f}",
            "fields": {name: value.to_dict() for name, value in self.fields.items()},
            "items": [item.to_dict() for item in self.items],
            "items_add_up": self.items_add_up,
            "taxes": [row.to_dict() for row in self.taxes],
            "lines": [line.to_dict() for line in self.lines],
        }


def _floor(confidence: float) -> float:
    return _floored((confidence,))[0]


def _floored(confidences: tuple[float, ...]) -> list[float]:
    """Round down to four places, so that no confidence rises into a better class."""
    return [floor(one * 10_000.0 + 1e-9) / 10_000 for one in confidences]


def _revived(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Restore the tuples and decimals that `_present` and JSON turned into lists and text."""

    def revive(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(tuple, value) if name == "box" else value)
        return Decimal(value) if name in _DECIMALS else value

    return {name: revive(name, value) for name, value in stored.items() if name != "reliability"}


def _present(**values: Any) -> dict[str, Any]:
    return {
        name: f"{value:f}" if isinstance(value, Decimal) else value
        for name, value in values.items()
        if value is not None
    }
