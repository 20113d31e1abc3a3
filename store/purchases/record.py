"""Work out again the purchases that have changed, and write back what follows."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, select, update

from ocr_core.reasons import Reason
from store.cases import queue
from store.intake.origins import Tag, tags_of
from store.ledger.database import chunks
from store.ledger.documents import Document, document, present
from store.ledger.events import EventType, publish
from store.ledger.tables import documents
from store.matching.record import pair_changed, release_receipt, revisit_receipt
from store.purchases import claims
from store.purchases.comparing import add_purchase, is_purchase
from store.purchases.copies import Copy, Purchase, duplicate_case, purchases_among
from store.purchases.likeness import Likeness
from store.purchases.marks import SUSPECT
from store.purchases.receipt import Receipt
from store.purchases.rulings import Ruling, rulings_on
from store.purchases.standing import restate
from store.purchases.tables import changed_receipts, purchases, resemblances
from store.workspace import Workspace

_RECEIPTS_AT_ONCE = 500
_CASES = (duplicate_case, claims.claim_case)
_CHANGED = (
    select(changed_receipts.c.document_id)
    .filter_by(is_backlog=bindparam("backlog"))
    .limit(_RECEIPTS_AT_ONCE)
)
_SHOWN = [column for column in purchases.c if column.name != "imprint"]
_SET = update(purchases).filter_by(document_id=bindparam("id"))
_own = purchases.c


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
    # What is the same scan as a changed receipt is judged anew with it.
    changed = [*changed, *(row.document_id for row in _rows(ledger, changed, _own.same_scan_as))]
    known = {row.document_id: row for row in _rows(ledger, changed)}
    touched = {other for _, other in _likenesses(ledger, known)}
    touched |= {row.same_scan_as for row in known.values() if row.same_scan_as}
    _remove(ledger, known)
    for some in chunks(dict.fromkeys(changed)):
        query = present().where(documents.c.document_id.in_(some)).order_by(documents.c.number)
        rows = ledger.execute(query).all()
        tags = tags_of(ledger, {row.sha256 for row in rows})
        for row in rows:
            own = row.document_id
            if not is_purchase(row):
                _close_cases(ledger, own)
            elif not (first := add_purchase(ledger, row, known.get(own))):
                touched.add(own)
            elif own in known or not _has_all(first.claims, tags.get(row.sha256, ())):
                touched.add(first.document_id)
            else:
                _set_standing(ledger, row, duplicate_of=first.duplicate_of or first.document_id)
    _regroup(ledger, touched)
    return True


def _has_all(claimed: claims.Claims, tags: Iterable[Tag]) -> bool:
    return all(value in claimed.get(key, ()) for key, value in tags)


def _rows(ledger: Connection, ids: Iterable[str], column: Any = _own.document_id) -> list[Row[Any]]:
    queries = (select(*_SHOWN).where(column.in_(some)) for some in chunks(ids))
    return [row for query in queries for row in ledger.execute(query)]


def _remove(ledger: Connection, known: dict[str, Row[Any]]) -> None:
    for some in chunks(known):
        for column in (_own.document_id, resemblances.c.document_id, resemblances.c.other):
            ledger.execute(delete(column.table).where(column.in_(some)))
    for row in known.values():
        release_receipt(ledger, row)


def _close_cases(ledger: Connection, document_id: str) -> None:
    for case_of in _CASES:
        queue.close_case(ledger, case_of(document_id))


def _set_standing(ledger: Connection, row: Document, **standing: Any) -> None:
    own, head = row.document_id, standing["duplicate_of"]
    ledger.execute(_SET, {"id": own} | standing)
    restate(ledger, row)
    if head and head != row.duplicate_of:
        publish(ledger, EventType.DUPLICATE, document_id=own, duplicate_of=head)
        queue.close_case(ledger, queue.case_id(queue.Topic.AUDIT, own))


def _likenesses(ledger: Connection, ids: Collection[str]) -> dict[tuple[str, str], Likeness]:
    own = resemblances.c.document_id
    queries = (select(resemblances).where(own.in_(some)) for some in chunks(ids))
    return {(a, b): Likeness(found) for q in queries for a, b, found in ledger.execute(q)}


def _regroup(ledger: Connection, start: set[str]) -> None:
    ids, new, likenesses = set(start), set(start), dict[tuple[str, str], Likeness]()
    while new:
        likenesses |= (found := _likenesses(ledger, new))
        ids |= (new := {other for _, other in found} - ids)
    rows = {row.document_id: row for row in _rows(ledger, ids) if not row.same_scan_as}
    groups, rescans = _groups(rows, likenesses), defaultdict(list)
    for row in _rows(ledger, list(rows), _own.same_scan_as):
        rows[row.document_id] = row
        rescans[row.same_scan_as].append(row.document_id)
    rulings = rulings_on(ledger, (of(one) for one in rows for of in _CASES))
    hashes = _hashes(ledger, rows)
    tags = tags_of(ledger, hashes.values())
    for group in groups:
        copies = [Copy(one, rows[one].arrival, Receipt(**rows[one].receipt)) for one in group]
        on_copies = _among(rulings, map(duplicate_case, group))
        for purchase in purchases_among(copies, likenesses, on_copies):
            own = [*purchase.ids, *(same for one in purchase.ids for same in rescans[one])]
            claimed = claims.claims_in(tag for one in own for tag in tags.get(hashes[one], ()))
            standing = claims.settled(claimed, _among(rulings, map(claims.claim_case, own)))
            _record(ledger, purchase, [rows[one] for one in own], *standing)


def _among(rulings: list[Ruling], case_ids: Iterable[str]) -> list[Ruling]:
    wanted = set(case_ids)
    return [ruling for ruling in rulings if ruling.case_id in wanted]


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
    rows: list[Row[Any]],
    claimed: claims.Claims,
    disputed_key: str | None,
) -> None:
    head = purchase.head.document_id
    for before in rows:
        own = before.document_id
        is_head = own == head
        standing = {
            "duplicate_of": None if is_head else head,
            "is_suspect": is_head and bool(purchase.rivals),
            "claims": claimed,
        }
        if any(getattr(before, name) != value for name, value in standing.items()):
            _set_standing(ledger, document(ledger, own), **standing)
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
