from dataclasses import replace
from decimal import Decimal

import pytest

from ocr_core.reading import Field, Item, Kind
from store.cases import decisions, reopening
from store.cases.approval import Caution
from store.export import metrics
from store.ledger.documents import present
from tests.store.steps import decide, enter, undo
from tests.support import configured, record, results, stated


def state(workspace):
    return (
        results(workspace, "documents", "source, status, volume, decided_by"),
        results(workspace, "queue", "case_id, reason_codes"),
        results(workspace, "reconciliation", "ticket_id, outcome, billed_volume, decided_by"),
    )


@pytest.mark.parametrize("volume", [1902, 1920])
def test_a_mismatch_is_billed_as_the_paper_reads_once_that_is_corrected(either, volume):
    record(either, stated("a.jpg", ticket_id="A", volume=1902))
    enter(either, "A,1920")
    decide(either, reading=stated("a.jpg", ticket_id="A", volume=volume))
    assert enter(either, "A,1920").outcomes["settled"] == 1
    assert state(either) == (
        [("a.jpg", "accepted", volume, "p1")],
        [],
        [("A", "confirmed", volume, "p1")],
    )
    change = ("volume", "1902", "1920") if volume == 1920 else (None,) * 3
    assert results(either, "decisions", "planner, name, before, after") == [("p1", *change)]


def test_a_decision_lapses_when_the_entry_changes(either):
    record(either, ticket := stated("a.jpg", ticket_id="A", volume=1902))
    enter(either, "A,1920")
    decide(either, reading=ticket)
    enter(either, "A,2000", name="later.csv")
    assert results(either, "queue", "reason_codes[1]") == [("mismatch",)]


@pytest.mark.parametrize("action", ["approve", "reject"])
@pytest.mark.parametrize("reason", ["mismatch", "missing_entry", "missing_ticket", "duplicate"])
def test_undo_restores_everything(either, reason, action):
    record(either, *(stated(f"{n}.jpg", ticket_id=id, volume=5) for n, id in enumerate("ABD")))
    record(either, stated("3.jpg", ticket_id="D", volume=8))
    enter(either, "A,6", "C,5", "D,5")
    before = state(either)
    decide(either, action, bill="5", meant=set(Caution), reason=reason)
    assert [reason] not in [codes for _, codes in state(either)[1]]
    assert undo(either)
    assert (state(either), results(either, "decisions", "planner"), undo(either)) == (
        before,
        [],
        None,
    )


@pytest.mark.parametrize("reason", ["audit", "mismatch"])
def test_undoing_a_rejection_brings_the_pages_audit_back(workspace, reason):
    workspace = configured(workspace, "[accept]\naudit_share = 1")
    record(workspace, stated("a.jpg", ticket_id="A", volume=5))
    enter(workspace, "A,6")
    decide(workspace, "reject", reason=reason)
    undo(workspace)
    assert results(workspace, "queue", "reason_codes[1]") == [("audit",), ("mismatch",)]


def test_a_reopened_delivery_is_billed_as_it_was_until_it_is_decided_again(either):
    def billed():
        return state(either)[2][0][2], len(state(either)[1])

    record(either, stated("a.jpg", ticket_id="A", volume=5))
    enter(either, "A,6")
    decide(either, bill="6")
    with either.ledger.writing() as ledger:
        reopening.reopen_document(ledger, ledger.execute(present()).one(), "p1")
    assert billed() == (6, 1)
    decide(either, reason="reopened")
    assert billed() == (5, 0)
    with either.ledger.writing() as ledger:
        for planner, number in (("p1", 1), ("p2", 2)):  # one that another rests on; another's
            assert decisions.undo(ledger, either.settings.accept, planner, number) is None
    undo(either)
    assert billed() == (6, 1)


def test_a_planner_pairs_a_ticket_with_an_entry(either):
    record(either, ticket := stated("scan.jpg", volume=5))
    enter(either, "A,5")
    paired = replace(ticket, fields={**ticket.fields, "ticket_id": Field("A", 1.0, raw="")})
    decide(either, reading=paired, reason="missing_entry")
    assert results(either, "reconciliation", "outcome, paired_by, decided_by") == [
        ("confirmed", "planner", "p1")
    ]
    assert results(either, "queue", "case_id") == []


def test_audit_samples_accepted_pages_and_counts_their_errors(workspace):
    workspace = configured(workspace, "[accept]\naudit_share = 0.25")
    record(workspace, *(stated(f"{n}.jpg", Kind.RECEIPT, total=n) for n in range(80)))
    assert 5 <= len(results(workspace, "queue", "case_id", "WHERE topic = 'audit'")) <= 35
    decide(workspace, reading=stated("x.jpg", Kind.RECEIPT, total=999))
    with workspace.ledger.reading() as ledger:
        assert metrics.audit(ledger) == (1, 1)


def test_the_dictionary_learns_from_planners_and_mends_names_but_no_amounts(either):
    def bought(name, amount, **more):
        item = Item(name, Decimal(amount), 0.5, **more)
        return stated(f"{name}.jpg", Kind.RECEIPT, items=[item], total=amount)

    record(either, stated("a.jpg", Kind.RECEIPT, total=1, doubt="total"))
    decide(either, reading=bought("VOLLMILCH 3,5%", "1.00", raw_name="V0LLM"))
    record(either, bought("VOLLNILCH 3,5%", "1.19"), bought("VOLLMILCH 1,5%", "0.99"))
    assert results(
        either, "items", "name, raw_name, amount::text, reliability", "WHERE amount <> 1 ORDER BY 1"
    ) == [
        ("VOLLMILCH 1,5%", None, "0.99", "LOW"),
        ("VOLLMILCH 3,5%", "VOLLNILCH 3,5%", "1.19", "CORRECTED"),
    ]
