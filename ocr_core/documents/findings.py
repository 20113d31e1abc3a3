"""What a template stage found on a page, and the decision that follows from it."""

from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from math import prod

from ocr_core.documents.landmarks import Landmark
from ocr_core.reading import Field, Item, Kind, Reading, Status, TaxRow
from ocr_core.reasons import Reason
from ocr_core.recognition.row import Row, skew_degrees
from ocr_core.templates.correction import Corrector
from ocr_core.values.locale import Order


@dataclass
class Findings:
    kind: Kind
    rows: list[Row]
    corrector: Corrector = field(default_factory=Corrector)
    fields: dict[str, Field] = field(default_factory=dict)
    items: list[Item] = field(default_factory=list)
    items_add_up: bool | None = None
    taxes: list[TaxRow] = field(default_factory=list)
    proved_volume: Decimal | None = None
    proofs: list[str] = field(default_factory=list)
    date_order: Order | None = None  # as the extractor settled it
    form_rows: list[Row] = field(default_factory=list)  # outside a ticket's meter section
    # Doubts about a field count only where it is required; the others always count.
    field_doubts: dict[str, list[Reason]] = field(default_factory=dict)
    # Why a field is not sure, which counts only if it is not.
    explanations: dict[str, list[Reason]] = field(default_factory=dict)
    jointly_sure: tuple[str, ...] = ()  # fields that must be sure to be right all together
    page_doubts: list[Reason] = field(default_factory=list)
    landmarks: list[Landmark] = field(default_factory=list)

    def doubt(self, name: str, reason: Reason) -> None:
        self.field_doubts.setdefault(name, []).append(reason)

    def explain(self, name: str, reason: Reason) -> None:
        self.explanations.setdefault(name, []).append(reason)

    def decide(self, source: str, page: int, required: Collection[str], sure: float) -> Reading:
        reasons = list(self.page_doubts)
        for name in required:
            reasons += self.field_doubts.get(name) or self._shortfall(name, sure)
        joint = [name for name in self.jointly_sure if name in required]
        if not reasons and prod(self.fields[name].confidence for name in joint) < sure:
            weakest = min(joint, key=lambda name: self.fields[name].confidence)
            message = (
                f"The {' and the '.join(joint)} are each likely, but not sure enough together."
            )
            reasons.append(Reason.doubtful(weakest, message))
        return Reading(
            source,
            page,
            self.kind,
            Status.REVIEW if reasons else Status.ACCEPTED,
            tuple(reasons),
            skew_degrees(self.rows) if self.rows else None,
            self.fields,
            tuple(self.items),
            self.items_add_up,
            tuple(self.taxes),
            self.corrector.lines(self.rows + self.form_rows),
            self.proved_volume,
            tuple(self.proofs),
        )

    def _shortfall(self, name: str, sure: float) -> list[Reason]:
        words = name.replace("_", " ")
        if name not in self.fields:
            return [Reason.missing(name, f"No {words} was found.")]
        found = self.fields[name]
        if found.confidence < sure:
            share = (
                int(found.confidence * 100)
                if found.confidence < 0.99
                else int(found.confidence * 1e4) / 100
            )
            message = f"The {words} reads {found.value}, but that is only {share}% sure."
            return self.explanations.get(name) or [Reason.doubtful(name, message)]
        return []
