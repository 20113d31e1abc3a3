"""What a planner changed in a reading, as `results/decisions` lists it."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from store.ledger.documents import present_values

Change = dict[str, str | None]  # its `name`, and the value `before` and `after`
# A row of a table: what it says as a whole under the empty name, and its details under theirs.
_Row = dict[str, str | None]
_ITEM_DETAILS, _TAX_DETAILS = ("quantity", "unit", "unit_price"), ("net", "gross")


def changes_between(before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    old, new = ({"kind": one["kind"], **present_values(one)} for one in (before, after))
    return [
        *_differences(old, new),
        *_in_rows("item", _items(before), _items(after)),
        *_in_rows("tax", _taxes(before), _taxes(after)),
    ]


def _items(content: dict[str, Any]) -> list[_Row]:
    return [
        {"": f"{item['name']} {item['amount']}"} | {name: item.get(name) for name in _ITEM_DETAILS}
        for item in content["items"]
    ]


def _taxes(content: dict[str, Any]) -> list[_Row]:
    return [
        {"": f"{row['rate']}% {row['tax']}"} | {name: row.get(name) for name in _TAX_DETAILS}
        for row in content["taxes"]
    ]


def _differences(old: _Row, new: _Row, prefix: str = "") -> Iterator[Change]:
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            label = f"{prefix} {name}".strip()
            yield {"name": label, "before": old.get(name), "after": new.get(name)}


def _in_rows(table: str, old: list[_Row], new: list[_Row]) -> Iterator[Change]:
    """Compare rows by their content, so that one which only moved up has not changed.

    A row is numbered by its place before, or if it was added, by its place after.
    """
    matcher = SequenceMatcher(None, list(map(str, old)), list(map(str, new)), autojunk=False)
    for _, start, end, low, high in matcher.get_opcodes():
        for was, now in _paired(old, range(start, end), new, range(low, high)):
            if was is not None and now is not None:
                yield from _differences(old[was], new[now], f"{table} {was + 1}")
            elif was is not None:
                yield {"name": f"{table} {was + 1}", "before": old[was][""], "after": None}
            elif now is not None:
                yield {"name": f"{table} {now + 1}", "before": None, "after": new[now][""]}


def _paired(
    old: list[_Row], olds: Sequence[int], new: list[_Row], news: Sequence[int]
) -> list[tuple[int | None, int | None]]:
    """Pair two runs of rows in order, or where one is longer, the most alike first."""
    if len(olds) == len(news) or not (olds and news):
        return list(zip_longest(olds, news))

    def likeness(pair: tuple[int, int]) -> float:
        return SequenceMatcher(None, str(old[pair[0]][""]), str(new[pair[1]][""])).ratio()

    partners: dict[int, int] = {}
    for was, now in sorted(((a, b) for a in olds for b in news), key=likeness, reverse=True):
        if was not in partners and now not in partners.values():
            partners[was] = now
    added = [(None, now) for now in news if now not in partners.values()]
    return [*((was, partners.get(was)) for was in olds), *added]
