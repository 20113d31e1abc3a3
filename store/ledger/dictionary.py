"""Merchants and products that a workspace has seen proved, to correct damaged names with."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extract
from sqlalchemy import Connection, bindparam, delete, insert, select, update

from ocr_core.reading import Field, Kind, Reading, Status
from store.ledger.tables import names

_MERCHANT, _PRODUCT = "merchant", "product"
_MERCHANT_OF = "tax_id "  # followed by the id: the kind of the names that were seen with it
_CLEARLY_READ = 0.8
_SEEN_ON = 2  # receipts, before a name may correct another
_MOST = 0.75  # of a tax id's receipts must bear one name
_NUMBER = re.compile(r"(?<![^\W\d_])\d+|\d+(?![^\W\d_]|\d)")
_COUNT = (
    update(names)
    .where(names.c.kind == bindparam("sort"), names.c.text == bindparam("name"))
    .values(seen=names.c.seen + bindparam("more"))
)


def _count(ledger: Connection, kind: str, text: str, more: int) -> None:
    if not ledger.execute(_COUNT, {"sort": kind, "name": text, "more": more}).rowcount:
        ledger.execute(insert(names).values(kind=kind, text=text, seen=more))


def _merchant_kinds(reading: Reading) -> list[str]:
    """Return the kinds under which the merchant counts: as such, and for a clearly read tax id."""
    tax_id = reading.fields.get("tax_id")
    if not tax_id or tax_id.confidence < _CLEARLY_READ:
        return [_MERCHANT]
    return [_MERCHANT, _MERCHANT_OF + re.sub(r"\W", "", tax_id.value).upper()]


def vouch_for(ledger: Connection, reading: Reading, withdraw: bool = False) -> None:
    """Count an approved reading's names: in full if a planner typed them, else by half."""
    merchant = reading.fields.get("merchant")
    found = {(_PRODUCT, item.name, item.raw_name is not None) for item in reading.items}
    if merchant:
        kinds = _merchant_kinds(reading)
        found |= {(kind, merchant.value, merchant.raw is not None) for kind in kinds}
    for kind, text, typed in found if reading.status is Status.ACCEPTED else ():
        _count(ledger, kind, text, (_SEEN_ON if typed else 1) * (-1 if withdraw else 1))


def _clear_names(reading: Reading) -> set[tuple[str, str]]:
    """Return an accepted receipt's clearly read names; its items only where they add up."""
    if reading.kind is not Kind.RECEIPT or reading.status is not Status.ACCEPTED:
        return set()
    clear = {
        (_PRODUCT, item.name)
        for item in reading.items
        if reading.items_add_up and item.confidence >= _CLEARLY_READ and not item.raw_name
    }
    merchant = reading.fields.get("merchant")
    if merchant and merchant.confidence >= _CLEARLY_READ and merchant.raw is None:
        clear |= {(kind, merchant.value) for kind in _merchant_kinds(reading)}
    return clear


def unlearn(ledger: Connection, first: Reading | None, approved: Iterable[Reading]) -> None:
    """Take back what a document taught by its first reading and its approvals."""
    for kind, text in _clear_names(first) if first else ():
        _count(ledger, kind, text, -1)
    for reading in approved:
        vouch_for(ledger, reading, withdraw=True)


def drop_unseen(ledger: Connection) -> None:
    """Delete the names that no document vouches for any more."""
    ledger.execute(delete(names).where(names.c.seen <= 0))


class Dictionary:
    """The known names. It corrects names only: no amount passes through it."""

    def __init__(self, ledger: Connection) -> None:
        self._seen: dict[str, Counter[str]] = defaultdict(Counter)
        for row in ledger.execute(select(names)):
            self._seen[row.kind][row.text] = row.seen

    def learn(self, ledger: Connection, reading: Reading) -> None:
        for kind, text in _clear_names(reading):
            self._seen[kind][text] += 1
            _count(ledger, kind, text, 1)

    def correct(self, reading: Reading) -> Reading:
        fields = dict(reading.fields)
        merchant = fields.get("merchant")
        if known := self._by_tax_id(reading):
            unread = merchant or Field("", 0.0)
            fields["merchant"] = replace(unread, value=known, raw=unread.value)
        elif merchant and (known := self._nearest(_MERCHANT, merchant.value, merchant.confidence)):
            fields["merchant"] = replace(merchant, value=known, raw=merchant.value)
        items = tuple(
            replace(item, name=known, raw_name=item.name)
            if (known := self._nearest(_PRODUCT, item.name, item.confidence))
            else item
            for item in reading.items
        )
        return replace(reading, fields=fields, items=items)

    def _by_tax_id(self, reading: Reading) -> str | None:
        """Return the merchant that is known by this tax id, where the name is missing or doubtful.

        An id that came with several names may be the customer's own, or a card processor's.
        """
        merchant = reading.fields.get("merchant")
        if merchant and merchant.confidence >= _CLEARLY_READ:
            return None
        for kind in _merchant_kinds(reading)[1:]:
            seen = +self._seen.get(kind, Counter())
            for known, count in seen.most_common(1):
                is_new = not merchant or merchant.value != known
                if is_new and count >= _SEEN_ON and count >= _MOST * sum(seen.values()):
                    return known
        return None

    def _nearest(self, kind: str, text: str, confidence: float) -> str | None:
        seen = self._seen[kind]
        if confidence >= _CLEARLY_READ or seen[text] >= _SEEN_ON:
            return None
        near = extract(text, list(seen), scorer=Levenshtein.distance, score_cutoff=len(text) // 5)
        # "Milk 1.5%" is not a damaged "Milk 3.5%".
        fitting = [
            (edits, known)
            for known, edits, _ in near
            if seen[known] >= _SEEN_ON and _NUMBER.findall(known) == _NUMBER.findall(text)
        ]
        is_tie = len(fitting) > 1 and fitting[0][0] == fitting[1][0]
        return fitting[0][1] if fitting and not is_tie else None
