"""A case's form: filled from its reading or from what was typed, and made into a decision."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import Connection
from starlette.datastructures import FormData

from ocr_core.reading import Kind, Reading
from ocr_core.values.locale import Locale
from ocr_core.values.typed import converted, with_unit
from review.bill_form import BILL_INPUT, to_bill, without_guess
from review.case_view import CaseView
from review.checks import Crosscheck, checks, lacking
from review.desk import Desk
from review.draft import Draft
from store.cases import drafts
from store.cases.approval import Caution
from store.cases.decisions import Decision
from store.cases.queue import Action, Topic


def kind_named(name: object, otherwise: Kind) -> Kind:
    return next((kind for kind in Kind if kind == name), otherwise)


@dataclass(frozen=True)
class CaseForm:
    desk: Desk
    item: CaseView
    untouched: Draft  # as the reading alone would fill it
    draft: Draft
    typed_by: str | None = None  # whose stored draft it shows

    @classmethod
    def opened(cls, desk: Desk, item: CaseView, planner: str) -> "CaseForm":
        """Return the form with whatever was typed on this case before."""
        with desk.workspace.ledger.reading() as ledger:
            stored = drafts.find(ledger, item.case.case_id, planner)
        typed = stored.typed if stored else {}
        untouched = item.draft(desk, kind_named(typed.get("kind"), item.kind))
        draft = untouched.with_edits(typed, typed.get("over") == item.shown_reading)
        typed_by = stored.planner if stored and draft != untouched else None
        return cls(desk, item, untouched, draft, typed_by)

    @classmethod
    def posted(cls, desk: Desk, item: CaseView, form: FormData) -> "CaseForm":
        untouched = item.draft(desk, kind_named(form.get("kind"), item.kind))
        return cls(desk, item, untouched, untouched.as_posted(form))

    def keep(self, ledger: Connection, planner: str, kind: Kind | None = None) -> None:
        """Store what is typed, to be shown again as this kind of document."""
        case_id, kind = self.item.case.case_id, kind or self.draft.kind
        earlier = drafts.find(ledger, case_id, planner)
        typed = self.draft.edits(self.untouched, earlier.typed if earlier else {})
        typed |= {} if kind is self.item.kind else {"kind": kind}
        if typed or earlier:
            drafts.keep(ledger, case_id, planner, typed | {"over": self.item.shown_reading})

    @property
    def _locale(self) -> Locale:
        return Locale.named(self.desk.workspace.settings.locale)

    @property
    def _required(self) -> tuple[str, ...]:
        return self.desk.workspace.settings.accept.required[self.draft.kind]

    @property
    def doubtful(self) -> list[str]:
        sure = self.desk.workspace.settings.accept.min_confidence
        return self.item.doubtful(self.draft, self._required, sure)

    def reading(self) -> Reading:
        """Return the reading that an approval would store, and note the errors in the draft."""
        return self.draft.approved(self._locale, {*self._required, *self.doubtful})

    def _bill(self) -> tuple[Decimal | None, str | None]:
        """Return the volume and unit that were typed to be billed, and note an error in them."""
        try:
            return to_bill(self.draft.bill if self.item.bills_as(self.draft.kind) else "")
        except ValueError as error:
            self.draft.errors[BILL_INPUT] = f"{error}."
            return None, None

    def checks(self, reading: Reading) -> list[Crosscheck]:
        """Return the reading's checks, and one that says what a typed volume would bill."""
        item, (volume, unit) = self.item, self._bill()
        found = checks(self.draft, reading, self._required, self._locale) if item.document else []
        if volume is None:
            return found
        printed, reads = reading.fields.get("unit"), reading.proved_volume
        own_unit = printed.value if printed else item.delivery.get("unit") or unit
        billed = converted(volume, unit, own_unit)
        says, agrees = f"This bills {with_unit(billed, own_unit)}", reads in (None, billed)
        return [
            *found,
            Crosscheck(agrees, f"{says}{'' if agrees else f'; the ticket reads {reads:,f}'}."),
        ]

    def decision(self, planner: str, action: Action) -> Decision | None:
        """Return the decision that the form makes, or None if the draft now says what is amiss."""
        draft = self.draft
        if action is Action.REJECT:
            draft.errors |= {} if draft.note else {"note": "Say why it is rejected."}
            return Decision(planner, action, draft.note) if draft.note else None
        volume, unit = self._bill()
        reading = without_guess(self.reading(), draft.base, volume)
        if draft.errors:
            return None
        if (said := self._incomplete(reading)) and Caution.INCOMPLETE not in draft.meant:
            draft.asked = {Caution.INCOMPLETE: said}
            return None
        return Decision(planner, action, "", reading, volume, unit, draft.meant)

    def _incomplete(self, reading: Reading) -> str | None:
        """Return what approving would do, if the document lacks what it must have."""
        if not self.item.document or self.item.case.topic == Topic.GAP:
            return None
        # A delivery's volume may be typed to be billed, and billing asks for it otherwise.
        is_billed = self.item.bills_as(self.draft.kind)
        required = tuple(name for name in self._required if not (is_billed and name == "volume"))
        if not (reading.fields or reading.items or is_billed):
            return "Nothing was read, and nothing is typed. Accept it with no values."
        names = " and no ".join(lacking(self.draft, required))
        return f"There is no {names}. Accept it without." if names else None
