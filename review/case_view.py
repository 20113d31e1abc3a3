"""One case, with all that its page shows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, Row, select

from ocr_core.drawing.straight import Character, Straight
from ocr_core.reading import Kind, Reading, Status
from ocr_core.reasons import Reason, ReasonCode, is_about
from review.bill_form import as_typed
from review.desk import Desk
from review.draft import Draft
from review.listing import Listed
from store.billing.bills import HandedOver, handed_over
from store.cases import worklist
from store.cases.decisions import last_decision
from store.cases.queue import CaseReason, Topic
from store.intake.backlog import FilePages, batches
from store.ledger.additions import document_id_of
from store.ledger.documents import Document, document
from store.ledger.page_documents import arrangements_of
from store.ledger.tables import conclusions, documents
from store.reconciliation.outcomes import DeliveryOutcome

MARGIN = 6  # capital heights of paper around the print, in case some was too faint to find
# Where to look, for reasons that are no doubt about that field's own reading.
_FIELD_TO_CHECK: dict[str, str] = {
    ReasonCode.TOTALISERS_DISAGREE: "totaliser_before",
    CaseReason.TOTALISER_GAP: "totaliser_before",
    DeliveryOutcome.MISSING_ENTRY: "ticket_id",
    DeliveryOutcome.UNREADABLE: "volume",
}
_READ_SURELY = (DeliveryOutcome.MISMATCH, DeliveryOutcome.DUPLICATE, DeliveryOutcome.ZERO_VOLUME)


@dataclass(frozen=True)
class CaseView:
    case: Row[Any]
    document: Document | None
    delivery: dict[str, Any]  # its row of `reconciliation/`, if it has one
    pages: list[Row[Any, Any]]  # of the same file
    decided: Row[Any] | None
    other_scans: list[Document]  # of the same delivery
    handed_over: dict[str, HandedOver]

    @classmethod
    def load(cls, ledger: Connection, number: int) -> "CaseView | None":
        if not (case := worklist.case(ledger, number)):
            return None
        row = document(ledger, case.document_id) if case.document_id else None
        delivery = ledger.scalar(select(conclusions.c.content).filter_by(case_id=case.case_id))
        siblings = []
        if row and row.page:
            near = [document_id_of(row.sha256, row.page + step) for step in range(-3, 4)]
            near += [document_id_of(row.sha256, page) for page in row.content.get("pages") or ()]
            pages = select(documents.c.document_id, documents.c.page).order_by(documents.c.page)
            siblings = list(ledger.execute(pages.where(documents.c.document_id.in_(near))))
        decided = last_decision(ledger, case_id=case.case_id) if case.closed_at else None
        delivery = delivery or {}
        scans = (delivery.get("document_id"), *delivery.get("other_scans", ()))
        others = [document(ledger, one) for one in scans if one and one != case.document_id]
        handed = handed_over(ledger, case.case_id, case.document_id)
        return cls(case, row, delivery, siblings, decided, others, handed)

    def bills_as(self, kind: Kind) -> bool:
        """Whether approving the page as this kind decides what a delivery is billed."""
        return self.case.topic == Topic.RECONCILIATION and kind is Kind.TICKET

    def asks_for_bill(self, kind: Kind) -> bool:
        """Whether the question is what to bill, rather than what the paper reads."""
        return self.bills_as(kind) and (not self.document or self.case.code in _READ_SURELY)

    @property
    def state(self) -> str:
        """Changes whenever a form that was filled in earlier may be out of date."""
        return f"{self.case.revision}.{self.shown_reading}"

    @property
    def shown_reading(self) -> str:
        row = self.document
        return f"{row and row.reading}.{row and row.decision}"

    @cached_property
    def reading(self) -> Reading:
        if self.document:
            return Reading.from_dict(self.document.content)
        return Reading("", None, Kind.TICKET, Status.REVIEW)

    @property
    def where(self) -> str:
        return Listed.of(self.document).where if self.document else ""

    @property
    def kind(self) -> Kind:
        return self.reading.kind or Kind(self.case.kind or Kind.RECEIPT)

    def _read_as(self, kind: Kind, desk: Desk) -> Reading:
        """Return the page read as another kind. That reading is kept only if it is approved."""
        row, workspace = self.document, desk.workspace
        if not row or kind is self.kind or not self.reading.picture_size:
            return self.reading

        def read() -> Reading:
            with workspace.ledger.reading() as ledger:
                told = arrangements_of(ledger, row.sha256)
            own = self.reading
            pages = [FilePages(row.sha256, row.source, own.pages or (row.page,), told)]
            options = workspace.options(kind, row.options.get("locale"))
            found = (one for batch in batches(workspace, pages, options, 1) for one in batch.read())
            place = (own.page, own.part, own.pages)
            # Where the papers are now found otherwise, the planner types over what was read.
            return next((one for one in found if (one.page, one.part, one.pages) == place), own)

        return desk.other_kinds.get((row.reading, kind), read)

    def draft(self, desk: Desk, kind: Kind) -> Draft:
        """Return the form as it is before anything is typed."""
        draft = Draft.of(self._read_as(kind, desk), kind, desk.templates())
        billed, own = self.delivery.get("billed_volume"), self.delivery.get("ticket_volume")
        if billed and billed != own:
            draft.bill = as_typed(billed, self.delivery["unit"])
        elif not self.document:
            draft.bill = self.choices.get("driver", "")
        return draft

    @property
    def choices(self) -> dict[str, str]:
        """The ticket's and the driver's volume, as a planner would type them to be billed."""
        said, unit = self.delivery.get, self.delivery.get("unit")
        volumes = {
            "ticket": (said("ticket_volume"), unit),
            "driver": (said("entered_volume"), said("entered_unit") or unit),
        }
        return {whose: as_typed(n, unit) for whose, (n, unit) in volumes.items() if n}

    def doubtful(self, draft: Draft, required: tuple[str, ...], sure: float) -> list[str]:
        """Return the fields that this case is about, in the order of the form."""
        reasons, fields = [Reason(**stored) for stored in self.case.reasons], draft.base.fields
        named = {name for name in draft.texts for reason in reasons if is_about(reason, name)}
        named |= {_FIELD_TO_CHECK.get(reason.code, "") for reason in reasons}
        named |= {n for n in required if n not in fields or fields[n].confidence < sure}
        return [name for name in draft.texts if name in named]


class CasePicture:
    """Where things are on the picture that the page shows."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self.page = reading, Straight(reading, margin=MARGIN)
        self.lines = list(self.page.lines())

    def place(self, name: str) -> tuple[int, int, int, int] | None:
        """Return the left, top, width and height of a field on the picture, if it is shown."""
        found = self._reading.fields.get(name)
        if not found or not found.box:
            return None
        corners = self.page.corners(found.box)
        left, top = corners.min(axis=0) - 3
        right, bottom = corners.max(axis=0) + 3
        is_shown = right > 0 and bottom > 0 and left < self.page.width and top < self.page.height
        return (int(left), int(top), int(right - left), int(bottom - top)) if is_shown else None

    def characters(self, name: str) -> list[Character]:
        if not (place := self.place(name)):
            return []
        left, top, width, height = place
        return [
            c
            for line in self.lines
            for c in line
            if left <= c.x <= left + width and top <= c.baseline - c.height / 2 <= top + height
        ]
