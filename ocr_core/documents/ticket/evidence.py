"""How much a page's words speak for a meter's ticket."""

import re

from ocr_core.documents.page_text import PageText
from ocr_core.documents.ticket.statements import VOLUMES, Statement, statements

_WEIGHTS = {
    **dict.fromkeys(("totaliser_before", "totaliser_after", "totaliser", "corrected_to"), 2.0),
    **dict.fromkeys(VOLUMES, 2.0),
    **dict.fromkeys(("meter_id", "temperature", "product"), 1.0),
    **dict.fromkeys(("start", "finish", "ticket_number"), 0.3),
}
_LIKE_MONEY = re.compile(r"\d[.,]\d\d(?![\d ]*[\dLlGg])")
_OF_A_TANKER = {"meter_id", "temperature", "totaliser_before", "totaliser_after"}
# From 1,500, which is more than a lorry's tanks take.
_OVER_A_PUMPS = re.compile(r"\W*(?:1[5-9]\d\d|[2-9]\d{3}|\d{5})(?:[.,]\d)?(?![\d.,])")


def statements_of(text: PageText) -> list[Statement]:
    return statements(text.rows, text.catalogue, text.is_skimmed)


def ticket_evidence(text: PageText) -> float:
    """Score how much of a meter's vocabulary the page uses, with values, and little else."""
    rows, said = text.rows, text.parsed(statements_of)
    weights: dict[str, float] = {}
    for statement in said:
        value, match = statement.value, statement.match
        if value and not statement.qualified and match.edits <= match.length // 5:
            like_money = _LIKE_MONEY.search(value.text)
            weight = _WEIGHTS.get(statement.meaning, 0) / (3 if like_money else 1)
            weights[statement.meaning] = max(weights.get(statement.meaning, 0), weight)
    explained = {s.row for s in said} | {s.value.row for s in said if s.value}
    printed = sum(len(row.text) > 5 for row in rows)
    return sum(weights.values()) * min(1.0, 2.5 * len(explained) / max(printed, 1))


def is_a_delivery(text: PageText) -> bool:
    """Whether a volume comes with two signs of a tanker's meter, so that prices make no receipt."""
    said = [
        (one, one.value.text)
        for one in text.parsed(statements_of)
        if one.value and not one.qualified and one.match.edits <= one.match.length // 8
        if one.has_digits and not _LIKE_MONEY.search(one.value.text)
    ]
    volumes = [
        (one, value) for one, value in said if one.meaning in VOLUMES and _has_unit(one, text)
    ]
    meanings = {one.meaning for one, _ in said}
    signs = [
        *(meaning in meanings for meaning in _OF_A_TANKER),
        {"start", "finish"} <= meanings,
        any(one.meaning != "volume" for one, _ in volumes),
        any(_OVER_A_PUMPS.match(value) for _, value in volumes),
    ]
    return bool(volumes) and sum(signs) >= 2


def _has_unit(statement: Statement, text: PageText) -> bool:
    found = text.catalogue.meter_words.find(statement.row.text)
    return any(match.phrase.meaning in ("litres", "gallons") for match in found)
