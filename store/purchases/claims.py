"""Whose a purchase is: the tags of all its copies, where a key with two values is two claims."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from store.cases.queue import Action, Topic, case_id
from store.intake.origins import Tag
from store.purchases.rulings import Ruling

Claims = dict[str, list[str]]  # each key's values


def claim_case(document_id: str) -> str:
    return case_id(Topic.DUPLICATE, f"claim:{document_id}")


def claims_in(tags: Iterable[Tag]) -> Claims:
    claims = defaultdict(list)
    for key, value in sorted(set(tags)):
        claims[key].append(value)
    return dict(claims)


def basis_of(key: str, values: list[str]) -> str:
    return json.dumps([key, *values])


def settled(claims: Claims, rulings: Sequence[Ruling]) -> tuple[Claims, str | None]:
    """Return the claims that planners have left standing, and the first key that awaits one."""
    said = {ruling.basis: ruling for ruling in rulings}
    standing, waiting = dict(claims), []
    for key, values in claims.items():
        ruling = said.get(basis_of(key, values))
        if ruling and ruling.action is Action.APPROVE and ruling.choice in values:
            standing[key] = [ruling.choice]
        elif len(values) > 1 and not ruling:
            waiting.append(key)
    return standing, next(iter(waiting), None)


def is_claimed_twice(claims: Mapping[str, Sequence[str]]) -> bool:
    return any(len(values) > 1 for values in claims.values())


def as_tags(claims: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Return one value for each key, so that a sum by tag has a purchase once."""
    return {key: " + ".join(values) for key, values in claims.items()}
