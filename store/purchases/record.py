"""Work out again the purchases that have changed, and write back what follows."""

from collections.abc import Collection
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import Connection, Row, and_, bindparam, delete, insert, or_, select, update

from ocr_core.reading import Kind, Status
from ocr_core.reasons import Reason
from store.cases import queue
from store.intake.origins import tags_of
from store.ledger.database import chunks
from store.ledger.documents import Document, document, present
from store.ledger.events import EventType, publish
from store.ledger.tables import documents
from store.matching.record import pair_changed, release_receipt, revisit_receipt
from store.purchases import claims
from store.purchases.copies import Copy, Purchase, duplicate_case, purchases_among
from store.purchases.likeness import Likeness, Paper, imprint_of, likeness, swapped
from store.purchases.marks import SUSPECT
from store.purchases.receipt import Receipt, amount_key
from store.purchases.rulings import rulings_on
from store.purchases.standing import restate
from store.purchases.tables import changed_receipts, purchases, resemblances
from store.workspace import Workspace

_RECEIPTS_AT_ONCE = 500
_CASES = (duplicate_case, claims.claim_case)
_AT_FIRST = {
    "duplicate_of": None,
    "is_suspect": False,
    "is_settled": False,
    "claims": dict[str, str](),
}
_CHANGED = (
    select(changed_receipts.c.document_id)
    .filter_by(is_backlog=bindparam("backlog"))
    .limit(_RECEIPTS_AT_ONCE)
)
_SHOWN = [column for column in purchases.c if column.name != "imprint"]
_ADD, _SET = insert(purchases), update(purchases).filter_by(document_id=bindparam("id"))
_own = purchases.c
_same_total = _own.total == bindparam("sum")
# Each branch has an index, so the work does not grow with the ledger.
_CANDIDATES = select(_own.document_id, _own.receipt, _own.imprint).where(
    or_(
        and_(_same_total, _own.day.in_([bindparam("date"), bindparam("swapped")])),
        and_(_same_total, _own.time == bindparam("at")),
        and_(_same_total, _own.receipt_number == bindparam("numbered")),
        and_(_own.day == bindparam("date"), _own.time == bindparam("at")),
    )
)


def renew_purchases(ledger: Connection) -> None:
    """Judge the receipts that have changed, and pair them with payments."""
    while _next_round(ledger, is_backlog=False):
        pass
    pair_changed(ledger)


def complete_purchases(workspace: Workspace) -> None:
    """Judge the receipts that an earlier release stored, a short transaction at a time."""
    with workspace.ledger.reading() as ledger:
        more = bool(ledger.execute(select(changed_receipts).limit(1)).first())
    while more:
        with workspace.ledger.writing() as ledger:
            more = _next_round(ledger, is_backlog=True)
            renew_purchases(ledger)


def _next_round(ledger: Connection, is_backlog: bool) -> bool:
    if not (changed := ledger.scalars(_CHANGED, {"backlog": is_backlog}).all()):
        return False
    ledger.execute(delete(changed_receipts).where(changed_receipts.c.document_id.in_(changed)))
    known = {row.document_id: row for row in _rows(ledger, changed)}
    touched = {other for _, other in _likenesses(ledger, known)}
    query = present().where(documents.c.document_id.in_(changed)).order_by(documents.c.number)
    for row in ledger.execute(query).all():
        _compare(ledger, row, known.get(row.document_id))
    _regroup(ledger, touched | set(changed))
    return True


def _rows(ledger: Connection, ids: Collection[str]) -> list[Row[Any]]:
    queries = (select(*_SHOWN).where(_own.document_id.in_(some)) for some in chunks(ids))
    return [row for query in queries for row in ledger.execute(query)]


def _likenesses(ledger: Connection, ids: Collection[str]) -> dict[tuple[str, str], Likeness]:
    own = resemblances.c.document_id
    queries = (select(resemblances).where(own.in_(some)) for some in chunks(ids))
    return {(a, b): Likeness(found) for q in queries for a, b, found in ledger.execute(q)}


def _compare(ledger: Connection, row: Document, before: Row[Any] | None) -> None:
    """Store a document as a purchase, if it is one, with its likeness to the others."""
    own, content = row.document_id, row.content
    if before:
        ledger.execute(delete(purchases).filter_by(document_id=own))
        for column in ("document_id", "other"):
            ledger.execute(delete(resemblances).filter_by(**{column: own}))
        release_receipt(ledger, before)
    is_read = content["status"] in (Status.ACCEPTED, Status.REVIEW)
    if row.is_retired or content["kind"] != Kind.RECEIPT or not is_read:
        for case_id in (duplicate_case(own), claims.claim_case(own)):
            queue.close_case(ledger, case_id)
        return
    receipt = Receipt.of(content, bool(row.decision))
    paper, total = Paper(receipt, imprint_of(content)), receipt.total and amount_key(receipt.total)
    sought = {"sum": total, "at": receipt.time, "numbered": receipt.receipt_number}
    days = {"date": receipt.day, "swapped": receipt.day and swapped(receipt.day)}
    alike = [
        {"document_id": a, "other": b, "likeness": found}
        for other in ledger.execute(_CANDIDATES, sought | days)
        if (found := likeness(paper, Paper(Receipt(**other.receipt), other.imprint)))
        is not Likeness.DIFFERENT
        for a, b in ((own, other.document_id), (other.document_id, own))
    ]
    if alike:
        ledger.execute(insert(resemblances), alike)
    keys = {name: getattr(receipt, name) for name in ("day", "time", "receipt_number")}
    kept = {name: getattr(before, name, first) for name, first in _AT_FIRST.items()}
    about = {"document_id": own, "arrival": row.number, "total": total}
    ledger.execute(
        _ADD, about | keys | kept | {"receipt": asdict(receipt), "imprint": paper.imprint}
    )


def _regroup(ledger: Connection, start: set[str]) -> None:
    ids, new, likenesses = set(start), set(start), dict[tuple[str, str], Likeness]()
    while new:
        likenesses |= (found := _likenesses(ledger, new))
        ids |= (new := {other for _, other in found} - ids)
    rows = {row.document_id: row for row in _rows(ledger, ids)}
    rulings = rulings_on(ledger, (of(one) for one in rows for of in _CASES))
    hashes = _hashes(ledger, rows)
    tags = tags_of(ledger, hashes.values())
    for group in _groups(rows, likenesses):
        copies = [Copy(one, rows[one].arrival, Receipt(**rows[one].receipt)) for one in group]
        on_copies = [r for r in rulings if r.case_id in set(map(duplicate_case, group))]
        for purchase in purchases_among(copies, likenesses, on_copies):
            own = set(map(claims.claim_case, purchase.ids))
            claimed = claims.claims_in(t for one in purchase.ids for t in tags.get(hashes[one], ()))
            standing = claims.settled(claimed, [r for r in rulings if r.case_id in own])
            _record(ledger, purchase, rows, *standing)


def _hashes(ledger: Connection, ids: Collection[str]) -> dict[str, str]:
    columns = select(documents.c.document_id, documents.c.sha256)
    queries = (columns.where(documents.c.document_id.in_(some)) for some in chunks(ids))
    return {one: sha256 for query in queries for one, sha256 in ledger.execute(query)}


def _groups(ids: Collection[str], pairs: Collection[tuple[str, str]]) -> list[set[str]]:
    """Return the sets of receipts that are connected by a resemblance."""
    groups = {one: {one} for one in ids}
    for a, b in pairs:
        if groups[a] is not groups[b]:
            groups.update(dict.fromkeys(joined := groups[a] | groups[b], joined))
    return list({id(group): group for group in groups.values()}.values())


def _record(
    ledger: Connection,
    purchase: Purchase,
    rows: dict[str, Row[Any]],
    claimed: claims.Claims,
    disputed_key: str | None,
) -> None:
    head = purchase.head.document_id
    for own in purchase.ids:
        is_head, before = own == head, rows[own]
        standing = {
            "duplicate_of": None if is_head else head,
            "is_suspect": is_head and bool(purchase.rivals),
            "claims": claimed,
        }
        if any(getattr(before, name) != value for name, value in standing.items()):
            if not is_head and before.duplicate_of != head:
                publish(ledger, EventType.DUPLICATE, document_id=own, duplicate_of=head)
            ledger.execute(_SET, {"id": own} | standing)
            restate(ledger, own)
        revisit_receipt(ledger, before)
        if standing["is_suspect"]:
            rivals = " ".join(rival.head.document_id for rival in purchase.rivals)
            _open(ledger, own, own, SUSPECT, rivals)
        elif before.is_suspect:
            queue.close_case(ledger, duplicate_case(own))
        if is_head and disputed_key and not purchase.rivals:
            values = claimed[disputed_key]
            under = " and under ".join(f"{disputed_key}={value}" for value in values)
            why = Reason(
                queue.CaseReason.CLAIMED_TWICE,
                f"It is claimed twice: it came under {under}. It counts once.",
            )
            _open(ledger, f"claim:{own}", own, why, claims.basis_of(disputed_key, values))
        elif claims.is_claimed_twice(before.claims):
            queue.close_case(ledger, claims.claim_case(own))


def _open(ledger: Connection, key: str, document_id: str, why: Reason, basis: str) -> None:
    content = document(ledger, document_id).content
    own = map(Reason, content["reason_codes"], content["reasons"]) if why is SUSPECT else ()
    case = queue.Case.about(queue.Topic.DUPLICATE, document_id, content, (why, *own))
    queue.open_case(ledger, replace(case, key=key, basis=basis))
