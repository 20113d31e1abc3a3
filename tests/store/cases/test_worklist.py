from dataclasses import replace

from ocr_core.reading import Kind
from ocr_core.reasons import Reason
from store.cases import worklist
from tests.support import record, stated


def listed(workspace, **wanted):
    with workspace.ledger.reading() as ledger:
        return [row.title for row in worklist.page(ledger, worklist.Filter(**wanted), 1)[0]]


def test_stakes_are_ranked_by_their_worth_and_every_reason_filters(either):
    totals = {"IDR": "50000.00", "EUR": "20.00", "KWD": "15.000", "JPY": "1500.00"}
    read = [
        stated("a.jpg", Kind.RECEIPT, "total", total=total, currency=code, merchant=code)
        for code, total in totals.items()
    ]
    read[0] = replace(read[0], reasons=(*read[0].reasons, Reason.missing("date", "No date.")))
    record(either, *read)
    assert listed(either) == ["KWD", "EUR", "JPY", "IDR"]
    assert (listed(either, reason="missing_date"), listed(either, reason="date")) == (["IDR"], [])
    with either.ledger.reading() as ledger:
        assert worklist.reason_counts(ledger) == {"doubtful_total": 4, "missing_date": 1}
