from dataclasses import replace
from decimal import Decimal
from itertools import permutations

import pytest
from sqlalchemy import delete, insert, literal, select, update

from ocr_core.reading import Status
from ocr_core.reasons import Reason, ReasonCode
from store.cases.reopening import reopen_document
from store.export.expenses import gather
from store.ledger.documents import document
from store.ledger.tables import documents
from store.purchases import comparing
from store.purchases.likeness import Likeness, Paper, imprint_of, likeness
from store.purchases.receipt import Receipt
from store.purchases.tables import changed_receipts, purchases, resemblances
from store.workspace import Workspace
from tests.store.receipts import answer, bought, id_of, keep, question, queued, statuses, tag
from tests.store.steps import decide, enter, feed, ingest, undo
from tests.support import configured, record, results, shared_set

SCAN = bought("scan.pdf", receipt_number="4711", rows=["Diesel 12.50", "Trace 880123"])


@pytest.fixture
def workspace(workspace):
    return configured(workspace, "[accept]\naudit_share = 0\n")


def copy(source="photo.jpg", total="12.50", **changes):
    return bought(
        source,
        total,
        **{"receipt_number": "4711", "rows": ["Diesel 12.50", "Trace 880123"]} | changes,
    )


def paper(reading):
    return Paper(Receipt.of(reading.to_dict(), False), imprint_of(reading.to_dict()))


TWO_ON_A_PAGE = replace(
    copy(), status=Status.REVIEW, reasons=(Reason(ReasonCode.SEVERAL_RECEIPTS, "There are two."),)
)
SLIP = ["CARDHOLDER COPY", "Terminal 78101042 Sequence 164569", "Contactless, verified by device"]


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (copy(), "same"),
        (copy(merchant=None), "same"),
        (copy(receipt_number=None), "same"),
        (copy(time=None), "same"),
        (copy(rows=["Dlesel 12.50", "Trace 830128"], blurred="Trace"), "same"),
        (copy(date="2026-03-11", doubt="date", blurred="2026"), "same"),
        (copy(time=None, receipt_number=None), "unclear"),
        (copy(time="17:02"), "unclear"),  # a reprint
        (copy(rows=["Diesel 12.50", "Trace 880124"]), "unclear"),
        (copy(receipt_number="4717", doubt="receipt_number", blurred="Receipt"), "unclear"),
        (TWO_ON_A_PAGE, "unclear"),
        (
            replace(copy(receipt_number="0093", time="09:42"), lines=copy(rows=SLIP).lines[3:6]),
            "unclear",
        ),
        (copy(receipt_number="4771"), "unclear"),
        (copy(receipt_number="4712"), "different"),
        (copy(receipt_number=None, time="09:42"), "different"),
        (copy(total="-12.50"), "different"),
        (copy(receipt_number=None, date="2026-03-15"), "different"),
    ],
)
def test_only_what_is_surely_read_tells_receipts_apart(other, expected):
    assert likeness(paper(SCAN), paper(other)) == likeness(paper(other), paper(SCAN)) == expected


def test_of_two_times_on_a_receipt_either_may_be_taken():
    one = bought("a.jpg", time="09:41", rows=["Card payment 09:40"])
    other = bought("b.jpg", time="09:40", rows=["Card payment 09:41"])
    assert likeness(paper(one), paper(replace(other, lines=one.lines))) is Likeness.SAME


def test_the_fullest_copy_counts_whatever_the_order_of_arrival(tmp_path):
    arrivals = (
        copy("full.pdf", taxes=[("19", "2.00")], items=[("Diesel", "12.50")]),
        copy("torn.jpg", merchant=None, currency=None, taxes=[("19", "2.00")]),
        copy("doubtful.jpg", doubt="total"),
    )
    for number, order in enumerate(permutations(arrivals)):
        workspace = configured(Workspace(tmp_path / str(number)), "[accept]\naudit_share = 0")
        record(workspace, *order)
        assert results(workspace, "documents", "source, status, duplicate_of") == [
            ("doubtful.jpg", "skipped", id_of(arrivals[0])),
            ("full.pdf", "accepted", None),
            ("torn.jpg", "skipped", id_of(arrivals[0])),
        ]
        assert results(workspace, "taxes", "sum(tax)") == [(2,)]
        assert queued(workspace) == []
        announced = set()
        for event in feed(workspace):
            if event["type"] in ("accepted", "duplicate"):
                (announced.add if event["type"] == "accepted" else announced.discard)(
                    event["document_id"]
                )
        assert announced == {id_of(arrivals[0])}


def test_a_torn_copy_does_not_join_two_purchases(workspace):
    torn = copy("torn.jpg", receipt_number=None, rows=["Diesel 12.50"])
    record(workspace, torn, SCAN, copy("next.jpg", receipt_number="4712"))
    assert sorted(statuses(workspace).values()) == ["accepted", "accepted", "skipped"]


def test_a_planner_sees_both_of_an_unclear_pair(either):
    first, second = (bought(name, time=None) for name in ("first.jpg", "second.jpg"))
    record(either, first, second)
    waiting = {"first.jpg": "accepted", "second.jpg": "review"}
    assert (statuses(either), queued(either)) == (waiting, ["possible_duplicate"])
    shown = question(either, "possible_duplicate").documents
    assert [row.source for row in shown] == ["second.jpg", "first.jpg"]
    answer(either, "possible_duplicate", "approve")
    assert (set(statuses(either).values()), queued(either)) == ({"accepted"}, [])
    undo(either)
    assert (statuses(either), queued(either)) == (waiting, ["possible_duplicate"])
    answer(either, "possible_duplicate", "reject", id_of(first))
    assert results(either, "documents", "duplicate_of", "WHERE status = 'skipped'") == [
        (id_of(first),)
    ]
    assert queued(either) == []


def test_a_planner_can_part_what_was_taken_for_a_copy(workspace):
    record(workspace, SCAN, copy())
    with workspace.ledger.writing() as ledger:
        reopen_document(ledger, document(ledger, id_of(copy())), "p1")
    decide(workspace, reason="reopened")
    answer(workspace, "possible_duplicate", "approve")
    assert set(statuses(workspace).values()) == {"accepted"}
    undo(workspace)
    answer(workspace, "possible_duplicate", "reject", id_of(SCAN))
    assert statuses(workspace) == {SCAN.source: "accepted", copy().source: "skipped"}


def test_one_picture_in_many_files_needs_no_planner_and_no_comparing(workspace):
    first = bought("0.jpg", time=None)
    keep(workspace, first, *(replace(first, source=f"{n}.jpg") for n in (1, 2)), driver="D1")
    assert (sorted(statuses(workspace).values()), queued(workspace)) == (
        ["accepted", "skipped", "skipped"],
        [],
    )
    with workspace.ledger.writing() as ledger:
        assert ledger.execute(select(resemblances)).all() == []
        reopen_document(ledger, document(ledger, id_of(first)), "p1")
    decide(workspace, "reject", reason="reopened")
    assert statuses(workspace) == {"0.jpg": "skipped", "1.jpg": "accepted", "2.jpg": "skipped"}
    keep(workspace, replace(first, source="3.jpg"), driver="D2")
    assert queued(workspace) == ["claimed_twice"]


def test_a_copy_stays_skipped_through_a_reconciliation_and_returns_if_the_other_is_rejected(
    workspace,
):
    record(workspace, copy("a.jpg", doubt="total"), copy("b.jpg", doubt="total"))
    enter(workspace, "T1,100")
    assert statuses(workspace) == {"a.jpg": "review", "b.jpg": "skipped"}
    decide(workspace, "reject", reason="doubtful_total")
    assert statuses(workspace) == {"a.jpg": "skipped", "b.jpg": "review"}


def test_a_copy_is_found_once_a_planner_has_typed_its_date(workspace):
    record(workspace, SCAN, bought("cut.jpg", date=None, time=None, doubt="date"))
    decide(workspace, typed={"date": "2026-03-14"})
    assert queued(workspace) == ["possible_duplicate"]
    assert [row.total for row in gather(workspace).by("month")] == [Decimal("12.50")]


@pytest.mark.parametrize("second", [SCAN, copy()], ids=["the same file", "a copy"])
def test_a_purchase_under_two_tags_is_claimed_twice(workspace, second):
    keep(workspace, SCAN, driver="D1")
    tag(workspace, SCAN, driver="D2") if second is SCAN else keep(workspace, second, driver="D2")
    shown = ("tags['driver'], claimed_twice", "WHERE status = 'accepted'")
    assert results(workspace, "documents", *shown) == [("D1 + D2", True)]
    assert queued(workspace) == ["claimed_twice"]
    assert "Counted once, but claimed twice: 1." in gather(workspace).notes
    answer(workspace, "claimed_twice", "approve", "D2")
    assert (results(workspace, "documents", *shown), queued(workspace)) == ([("D2", False)], [])
    undo(workspace)
    assert queued(workspace) == ["claimed_twice"]


def test_copies_that_an_earlier_release_stored_are_found(either):
    record(either, SCAN, copy())
    with either.ledger.writing() as ledger:  # as the migration leaves it
        ledger.execute(delete(purchases))
        ledger.execute(delete(resemblances))
        ledger.execute(update(documents).values(status="accepted", reasons=[]))
        marks = select(documents.c.document_id, literal(True))
        ledger.execute(insert(changed_receipts).from_select(["document_id", "is_backlog"], marks))
    assert len(gather(either).spent) == 1


def test_a_new_receipt_is_compared_through_indexes_alone(workspace):
    with workspace.ledger.reading() as ledger:
        query = comparing._CANDIDATES.compile(ledger)
        blanks = ("x",) * len(query.positiontup)
        steps = [
            row.detail for row in ledger.exec_driver_sql(f"EXPLAIN QUERY PLAN {query}", blanks)
        ]
    searches = [step for step in steps if "purchases" in step]
    assert searches
    assert all(step.startswith("SEARCH") and " AND " in step for step in searches)


def test_real_photos_of_real_scans_count_once(workspace):
    photos = shared_set("cases/duplicates")
    scans = [shared_set("german-scans/images") / f"{p.stem}.pdf" for p in photos.iterdir()]
    ingest(workspace, photos, *scans)
    assert results(workspace, "documents", "count(*), sum(total)", "WHERE status = 'accepted'") == [
        (4, Decimal("178.74"))
    ]
    assert results(workspace, "documents", "count(duplicate_of)") == [(4,)]


@pytest.mark.parametrize(
    ("row", "other_row", "expected"),
    [
        ("Signatur 3a7fQ0b2c9d1e8f4g6h5k", "Signatur 3a7fQ0b2c9d7e8f4g6h5k", "same"),
        ("Terminal serial 5120O457Q03118", "Terminal serial 51200457QO3118", "same"),
        ("Terminal serial 5120O457Q03118", "Terminal serial 5120O457Q03119", "unclear"),
    ],
)
def test_a_random_code_parts_copies_only_where_its_digits_can_be_trusted(row, other_row, expected):
    one, other = (paper(copy(rows=["Diesel 12.50", text])) for text in (row, other_row))
    assert likeness(one, other) == expected
