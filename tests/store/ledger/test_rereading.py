from datetime import date

import pytest
from sqlalchemy import func, select

from ocr_core.reading import Kind
from store.ledger.rereading import Request, Rereader, batches_of, plan
from store.ledger.tables import readings
from tests.store.cases.test_decisions import decide
from tests.support import record, results, saved, stated


def bought(total, **more):
    return stated("a.jpg", Kind.RECEIPT, total=total, **more)


def reread(workspace, reading, dry_run=False):
    [batch] = batches_of(workspace, plan(workspace, Request(), dry_run)[0], None, 1)
    [difference] = Rereader(workspace, dry_run).record(batch, [reading])
    return difference


def test_an_accepted_value_that_changes_is_queued_and_the_earlier_reading_kept(either):
    record(either, bought(5))
    assert reread(either, bought(6), dry_run=True).changes == ["total 5 → 6", "accepted → review"]
    assert results(either, "documents", "total, status") == [(5, "accepted")]
    for _ in range(2):
        reread(either, bought(6))
        assert results(either, "documents", "total, status") == [(6, "review")]
        assert results(either, "queue", "reason_codes") == [(["changed"],)]
    with either.ledger.reading() as ledger:
        assert ledger.scalar(select(func.count()).select_from(readings)) == 2


def test_a_better_reading_closes_its_case(either):
    record(either, bought(5, doubt="total"))
    reread(either, bought(6))
    assert results(either, "documents", "total, status") == [(6, "accepted")]
    assert results(either, "queue", "case_id") == []


def test_a_planner_is_never_overridden(either):
    record(either, bought(5, doubt="total"))
    decide(either, reading=bought(7))
    assert reread(either, bought(6)).is_overruled
    assert results(either, "documents", "total, status") == [(7, "accepted")]


@pytest.mark.parametrize(
    ("filters", "count"),
    [
        ({}, 3),
        ({"kind": "ticket"}, 1),
        ({"status": "review"}, 1),
        ({"since": date(2026, 2, 1)}, 2),
        ({"since": date(2026, 2, 1), "until": date(2026, 2, 28)}, 1),
        ({"outdated": True}, 0),
    ],
)
def test_filters(workspace, filters, count):
    record(workspace, bought(1, date="2026-01-31"), bought(2, date="2026-02-01", doubt="total"))
    record(workspace, stated("t.jpg", volume=3, date="2026-03-01"))
    assert len(plan(workspace, Request(**filters), False)[0]) == count


def test_a_new_template_outdates_readings_and_an_interrupted_run_resumes(either):
    record(either, bought(1), bought(2))
    saved(either.templates / "mine.toml", '[meter]\nvolume = "Pumped"')
    first, second = plan(either, Request(outdated=True), False)[0]
    Rereader(either, False).record(batches_of(either, [first], None, 1)[0], [bought(1)])
    assert plan(either, Request(outdated=True), False) == ([second], True)
