"""Ordinary decisions, each with the bill that it must give."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from store.cases.approval import Caution, NotBillableError, NotMeantError
from store.reconciliation import nights
from store.reconciliation.report import latest_report
from tests.store.steps import decide, enter, feed, passing, undo
from tests.support import record, results, stated


def billed(workspace, columns="ticket_id, outcome, billed_volume"):
    return results(workspace, "reconciliation", columns)


def queued(workspace):
    return [code for (code,) in results(workspace, "queue", "reason_codes[1]")]


PRINTS = [
    {"totaliser_before": 5000, "totaliser_after": 5100},
    {"ticket_number": "0077"},
    {"date": "2026-01-31", "time": "14:05"},
]


@pytest.mark.parametrize("printed", PRINTS, ids=lambda printed: next(iter(printed)))
def test_a_scan_without_its_code_joins_the_other_in_one_case_and_one_row(workspace, printed):
    record(workspace, stated("b.jpg", volume=100, **printed))
    record(workspace, stated("a.jpg", ticket_id="A", volume=100, **printed))
    enter(workspace, "A,100")
    assert (queued(workspace), billed(workspace, "len(other_scans)")) == (["duplicate"], [(1,)])
    decide(workspace)
    assert (queued(workspace), billed(workspace)) == ([], [("A", "confirmed", 100)])
    assert results(workspace, "documents", "source, status") == [
        ("a.jpg", "accepted"),
        ("b.jpg", "skipped"),
    ]


def test_equal_numbers_and_volumes_on_two_meters_are_two_deliveries(workspace):
    printed = {"ticket_number": "77", "volume": 100}
    record(workspace, stated("a.jpg", ticket_id="A", meter_id="4711", **printed))
    record(workspace, stated("b.jpg", meter_id="9000", **printed))
    enter(workspace, "A,100")
    assert billed(workspace) == [("77", "missing_entry", None), ("A", "confirmed", 100)]


def test_one_ticket_under_two_entries_is_billed_once(either):
    record(either, passing("A", 5000, 5100), passing("B", 5000, 5100))
    enter(either, "A,100", "B,100")
    decide(either, text="a.jpg")
    with pytest.raises(NotBillableError, match="another id: A"):
        decide(either)
    assert billed(either) == [("A", "confirmed", 100), ("B", "duplicate", None)]


def test_a_double_scan_does_not_hide_that_the_entry_differs(either):
    record(either, *(stated(f"{n}.jpg", ticket_id="A", volume=7989) for n in range(2)))
    enter(either, "A,9789")
    assert (queued(either), billed(either)) == (["mismatch"], [("A", "mismatch", None)])


def test_choosing_between_scans_that_differ_leads_on_to_the_mismatch(either):
    record(either, *(stated(f"{n}.jpg", ticket_id="A", volume=n) for n in (7989, 7939)))
    enter(either, "A,9789")
    assert decide(either, reason="duplicate")
    assert (queued(either), billed(either)) == (["mismatch"], [("A", "mismatch", None)])
    assert not decide(either)
    assert billed(either) == [("A", "confirmed", 7989)]


def test_pairing_leads_on_to_the_mismatch(either):
    record(either, stated("scan.jpg", volume=7989))
    enter(either, "A,9789")
    assert decide(either, typed={"ticket_id": "A"}, reason="missing_entry")
    assert billed(either, "outcome, billed_volume, decided_by") == [("mismatch", None, "p1")]


def test_the_drivers_volume_leaves_the_paper_as_it_is(either):
    record(either, stated("a.jpg", ticket_id="A", volume=1902))
    enter(either, "A,1920")
    decide(either, bill="1920")
    assert billed(either, "ticket_volume, billed_volume") == [(1902, 1920)]
    assert results(either, "documents", "volume") == [(1902,)]
    assert results(either, "decisions", "name, billed_volume") == [(None, 1920)]
    enter(either, "A,1902", name="later.csv")
    assert billed(either, "outcome, billed_volume, decided_by") == [("confirmed", 1902, None)]
    assert results(
        either, "billing", "change, billed_volume, previous_volume, decided_by", "ORDER BY number"
    ) == [
        ("new", 1920, None, "p1"),
        ("corrected", 1902, 1920, None),
    ]


def test_gallons_are_billed_in_the_tickets_unit(workspace):
    record(workspace, stated("a.jpg", ticket_id="A", volume=3675, unit="L"))
    enter(workspace, "A,971 gal")
    decide(workspace, bill="971 gal")
    assert billed(workspace, "entered_volume, entered_unit, billed_volume, unit") == [
        (971, "gal", Decimal("3675.635"), "L")
    ]


def test_a_mistyped_id_bills_nothing_and_saves_nothing(either):
    record(either, stated("a.jpg", volume=100))
    enter(either, "DT17,100")
    before = billed(either), feed(either)
    with pytest.raises(NotMeantError, match="No entry has the id DT71"):
        decide(either, typed={"ticket_id": "DT71"}, reason="missing_entry")
    assert (billed(either), feed(either)) == before


def test_the_id_of_a_delivery_that_has_its_ticket_is_not_taken_unasked(workspace):
    record(workspace, stated("a.jpg", ticket_id="A", volume=100), stated("b.jpg", volume=100))
    enter(workspace, "A,100")
    with pytest.raises(NotMeantError, match="A has a ticket already"):
        decide(workspace, typed={"ticket_id": "A"})


@pytest.mark.parametrize(
    ("id", "bill", "caution", "says"),
    [
        ("T", "", Caution.TICKET_ALONE, "p1 billed 100 on the ticket alone."),
        ("E", "50", Caution.ENTRY_ALONE, "p1 billed 50 on the entry alone."),
        ("Z", "", Caution.ZERO, "p1 billed 0."),
        ("M", "0", Caution.ZERO, "p1 billed 0."),
        ("M", "70000", Caution.OVER_A_TANKFUL, "p1 billed 70,000."),
    ],
)
def test_a_half_or_nothing_is_billed_only_on_purpose(workspace, id, bill, caution, says):
    volumes = {"T": 100, "Z": 0, "M": 7}
    record(workspace, *(stated("a.jpg", ticket_id=f"id-{k}", volume=v) for k, v in volumes.items()))
    enter(workspace, "id-E,50", "id-Z,0", "id-M,8")
    with pytest.raises(NotMeantError) as asked:
        decide(workspace, bill=bill, text=f"id-{id}")
    assert (list(asked.value.cautions), billed(workspace, "count(billed_volume)")) == (
        [caution],
        [(0,)],
    )
    decide(workspace, bill=bill, meant={caution}, text=f"id-{id}")
    [(message,)] = results(workspace, "reconciliation", "message", "WHERE billed_volume >= 0")
    assert message.endswith(says)


def test_a_blurred_scan_under_the_wrong_id_does_not_block_its_own_delivery(workspace):
    record(workspace, passing("A", 5000, 5100), passing("B", 5100, 5300))
    record(workspace, passing("A", 5100, 5300, "blurred.jpg", doubt="volume"))
    enter(workspace, "A,100", "B,200")
    decide(workspace, text="a.jpg")
    assert billed(workspace) == [("A", "confirmed", 100), ("B", "confirmed", 200)]


@pytest.mark.parametrize("entered", [100, 190])
@pytest.mark.parametrize("id", ["A", None])
def test_a_copy_that_agrees_changes_nothing(workspace, entered, id):
    record(workspace, passing("A", 5000, 5100))
    enter(workspace, f"A,{entered}")
    if entered != 100:
        decide(workspace, bill=str(entered))
    before = billed(workspace, "* EXCLUDE other_scans"), feed(workspace)
    record(workspace, passing(id, 5000, 5100, "again.jpg"))
    enter(workspace, f"A,{entered}")
    assert (billed(workspace, "* EXCLUDE other_scans"), feed(workspace)) == before
    assert (billed(workspace, "billed_volume"), queued(workspace)) == ([(entered,)], [])


def test_a_rejected_ticket_leaves_a_gap_only_once_its_entry_is_rejected_too(either):
    meter = {"meter_id": "4711"}
    record(either, passing("A", 5000, 5100, **meter), passing("C", 5350, 5400, **meter))
    record(either, passing("B", 5100, 5350, doubt="volume", **meter))
    enter(either, "A,100", "B,250", "C,50")
    decide(either, "reject")
    assert queued(either) == ["missing_ticket"]
    decide(either, "reject")
    assert (queued(either), results(either, "gaps", "volume")) == (["totaliser_gap"], [(250,)])


@pytest.mark.parametrize(
    ("action", "status", "unbilled"), [("approve", "approved", 250), ("reject", "dismissed", 0)]
)
def test_an_approved_gap_is_still_not_billed(workspace, action, status, unbilled):
    record(workspace, passing("A", 5000, 5100, meter_id="4711"))
    record(workspace, passing("C", 5350, 5400, meter_id="4711"))
    enter(workspace, "A,100", "C,50")
    decide(workspace, action)
    summary = enter(workspace, "A,100", "C,50")
    assert (results(workspace, "gaps", "status"), summary.unbilled_litres) == (
        [(status,)],
        unbilled,
    )
    assert ("approved by p1" in Path(summary.report).read_text()) == bool(unbilled)
    assert results(workspace, "documents", "count(decided_by)") == [(0,)]
    undo(workspace)
    assert results(workspace, "gaps", "status") == [("open",)]


def test_a_pairing_before_the_entries_come_names_its_planner(workspace):
    record(workspace, stated("scan.jpg", volume=5, date="2026-01-31", doubt="date"))
    decide(workspace, typed={"ticket_id": "A"})
    enter(workspace, "A,5")
    assert billed(workspace, "paired_by, decided_by") == [("planner", "p1")]


def test_reconciling_by_hand_leaves_the_nights_report(workspace):
    night = enter(workspace, "A,5")
    nights.record(workspace, [date(2026, 1, 31)], night)
    before = Path(night.report).read_bytes()
    later = enter(workspace, "A,5", "B,6")
    assert Path(night.report).read_bytes() == before != Path(later.report).read_bytes()
    assert latest_report(workspace) == Path(later.report)


def test_the_feed_never_calls_a_ticket_accepted_that_its_entry_contradicts(either):
    enter(either, "A,190")
    record(either, stated("a.jpg", ticket_id="A", volume=100))
    decide(either)
    undo(either)
    said = [
        (e["type"], e.get("reason_codes") or e.get("change") or e.get("undone"))
        for e in feed(either)
    ]
    assert said == [
        ("queued", ["missing_ticket"]),
        ("queued", ["mismatch"]),
        ("decided", False),
        ("accepted", None),
        ("billed", "new"),
        ("decided", True),
        ("queued", ["mismatch"]),
        ("billed", "withdrawn"),
    ]
