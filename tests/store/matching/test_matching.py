import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from store.ledger.database import now
from store.matching.merchants import naming
from store.matching.report import write_report
from store.workspace import Workspace
from tests.store.receipts import answer, bought, id_of, question, queued, statement, statuses
from tests.store.steps import decide, undo
from tests.support import configured, record, results

WITH_CARD = "Date,Description,Amount,Card number"


@pytest.fixture
def workspace(workspace):
    return configured(workspace, "[accept]\naudit_share = 0\n")


def outcomes(workspace):
    return results(workspace, "matches", "outcome, coalesce(text, merchant)")


def pairs(workspace, column="text"):
    sources = dict(results(workspace, "documents", "document_id, source"))
    rows = results(workspace, "matches", f"{column}, document_id", "WHERE outcome = 'matched'")
    return {paid: sources[document_id] for paid, document_id in rows}


@pytest.mark.parametrize(
    ("text", "merchant", "expected"),
    [
        ("REWE SAGT DANKE. 44400123//Leipzig/DE", "REWE Markt GmbH", "SAME"),
        ("INNOUT BURGER", "In-N-Out Burger", "SAME"),
        ("PENNY 41", "P E N N Y Markt", "SAME"),
        ("SQ *JOES COFFEE 0231", "Joe's Coffee", "SAME"),
        ("MUELLER 1234", "Müller Handels GmbH", "SAME"),
        ("MR DIY PUCHONG", "MR. D.I.Y. (M) SDN BHD", "SAME"),
        ("WHOLEFDS MKT 10234", "Whole Foods Market", "SAME"),
        ("BP#9529991", "BP", "SAME"),
        ("REWE LEIPZIG", "Aral Center Leipzig", "OTHER"),
        ("CITY MARKET", "Corner Market", "OTHER"),
        ("POS 4471 CARD PAYMENT", "Corner Market", "UNKNOWN"),
    ],
)
def test_merchants_as_banks_write_them(text, merchant, expected):
    assert naming(text, merchant, "").name == expected


def test_each_outcome_reaches_the_results_the_report_and_the_queue(either):
    record(
        either,
        bought("fuel.jpg", "50.00"),
        bought("unpaid.jpg", "7.00", merchant="Quay Cafe"),
        bought("cash.jpg", "8.00", paid="Cash"),
        bought("later.jpg", "9.00", date="2026-04-20"),
        bought("one.jpg", "4.00", time="08:00"),
        bought("two.jpg", "4.00", time="15:00"),
    )
    statement(
        either,
        "2026-03-02,<b>Hotel</b>,-120.00",
        "2026-03-16,HARBOUR FUEL 0231,-50.00",
        "2026-03-17,HARBOUR FUEL 0232,-4.00",
        "2026-03-30,Repayment,174.00",
    )
    assert outcomes(either) == [
        ("ambiguous", "HARBOUR FUEL 0232"),
        ("matched", "HARBOUR FUEL 0231"),
        ("missing_payment", "Quay Cafe"),
        ("missing_receipt", "<b>Hotel</b>"),
    ]
    assert queued(either) == ["ambiguous", "missing_payment", "missing_receipt"]
    with open(write_report(either, date(2026, 4, 1), [])[1], encoding="utf-8") as report:
        page = report.read()
    assert all(text in page for text in ("&lt;b&gt;Hotel", "Quay Cafe", "HARBOUR FUEL 0232"))


def test_merchant_card_and_days_choose_among_equal_amounts(workspace):
    record(
        workspace,
        bought("ours.jpg", card_last4="1111", time="08:00"),
        bought("theirs.jpg", card_last4="2222", time="09:00"),
        bought("cafe.jpg", merchant="Quay Cafe", time="10:00"),
        bought("old.jpg", merchant="Old Mill", date="2026-03-01"),
    )
    rows = ("HARBOUR A,12.50,**** 2222", "HARBOUR B,12.50,**** 1111", "QUAY CAFE,12.50,1111")
    statement(
        workspace,
        *(f"2026-03-16,{row}" for row in (*rows, "OLD MILL,12.50,1111")),
        header=WITH_CARD,
    )
    assert pairs(workspace) == {
        "HARBOUR A": "theirs.jpg",
        "HARBOUR B": "ours.jpg",
        "QUAY CAFE": "cafe.jpg",
    }


@pytest.mark.parametrize(
    ("receipt", "expected"),
    [
        ({"merchant": "Quay Cafe"}, "ambiguous"),
        ({"paid": "Cash"}, "ambiguous"),
        ({"paid": "Due", "rows": ["Table: Bar 7", "3% off if you pay cash"]}, "matched"),
        ({"currency": "CHF"}, "missing_receipt"),
        ({"card_last4": "9999"}, "missing_receipt"),
        ({"date": "2026-03-18"}, "missing_receipt"),
        ({"merchant": None}, "matched"),
        ({"merchant": "Quay Cafe", "card_last4": "1111"}, "matched"),
    ],
)
def test_the_amount_alone_does_not_pair_against_other_evidence(workspace, receipt, expected):
    record(workspace, bought("a.jpg", **receipt))
    text = "SEASIDE PETROL" if "merchant" in receipt else "HARBOUR FUEL"
    statement(workspace, f"2026-03-16,{text},12.50 EUR,1111", header=WITH_CARD)
    assert results(workspace, "matches", "outcome", "WHERE payment_id NOT NULL") == [(expected,)]


def test_a_foreign_purchase_a_refund_and_a_double_charge(workspace):
    record(
        workspace,
        bought("abroad.jpg", "450.00", currency="SEK", merchant="Hamnkrogen"),
        bought("refund.jpg", "-20.00"),
        bought("once.jpg", "30.00"),
    )
    statement(
        workspace,
        "16.03.2026;HAMNKROGEN;-39,81;450,00;SEK",
        "16.03.2026;HARBOUR FUEL RET;20,00;;",
        *["16.03.2026;HARBOUR FUEL;-30,00;;"] * 2,
        header="Belegdatum;Beschreibung;Betrag (EUR);Originalbetrag;Originalwährung",
    )
    assert pairs(workspace, "amount") == {
        Decimal("39.81"): "abroad.jpg",
        -20: "refund.jpg",
        30: "once.jpg",
    }
    assert queued(workspace) == ["missing_receipt"]


def test_an_account_with_mostly_income_is_told_by_its_receipts(workspace):
    record(workspace, bought("a.jpg"))
    statement(
        workspace,
        "2026-03-15,HARBOUR FUEL,-12.50",
        *(f"2026-03-16,Client,{n}00" for n in (1, 2, 3)),
    )
    assert outcomes(workspace) == [("matched", "HARBOUR FUEL")]


def test_overlapping_statements_add_nothing_twice(workspace):
    coffee, toll = "2026-03-16,QUAY CAFE,3.50", "2026-03-20,TOLL,2.00"
    assert statement(workspace, "2026-03-01,HOTEL,90", coffee, coffee).new == 3
    assert statement(workspace, coffee, coffee, coffee, toll, name="next.csv").new == 2
    assert statement(workspace, coffee, coffee, coffee, toll, name="again.csv").new == 0
    other_format = "20.03.2026;Kartenzahlung Toll 77;2,00;"
    assert (
        statement(workspace, other_format, header="Buchungstag;Text;Soll;Haben", name="de.csv").new
        == 0
    )
    assert len(outcomes(workspace)) == len(queued(workspace)) == 5


def test_a_statement_that_was_read_under_the_wrong_locale_is_replaced(either):
    statement(either, "03/04/2026,HOTEL,90.00", locale="en_US")
    statement(either, "03/04/2026,HOTEL,90.00", locale="en_GB")
    assert results(either, "matches", "date") == [(date(2026, 4, 3),)]
    assert len(queued(either)) == 1


def test_a_late_receipt_and_a_late_payment_close_their_cases(either):
    record(either, bought("early.jpg", "5.00", date="2026-03-19"))
    statement(either, "2026-03-16,HARBOUR FUEL,12.50", "2026-03-20,Fee,1.00")
    assert queued(either) == ["missing_payment", "missing_receipt", "missing_receipt"]
    record(either, bought("late.jpg"), bought("copy.jpg", tax="2.00"))
    statement(either, "2026-03-21,HARBOUR FUEL 2,5.00", name="next.csv")
    assert pairs(either) == {"HARBOUR FUEL": "copy.jpg", "HARBOUR FUEL 2": "early.jpg"}
    lenient = configured(either, either.settings_file.read_text() + '\n[match]\nignore = "fee"')
    statement(lenient, "2026-03-16,HARBOUR FUEL,12.50", "2026-03-20,Fee,1.00")
    assert queued(either) == []
    lenient.ledger.engine.dispose()


def test_a_payment_is_not_missed_before_it_can_have_been_booked(workspace, monkeypatch):
    today = now().date()
    record(workspace, bought("a.jpg", date=str(today)))
    statement(workspace, f"{today},HOTEL,90.00")
    assert queued(workspace) == ["missing_receipt"]
    monkeypatch.setattr("store.matching.record.now", lambda: now() + timedelta(6))
    statement(workspace, f"{today},HOTEL,90.00")
    assert queued(workspace) == ["missing_payment", "missing_receipt"]


@pytest.mark.parametrize(
    ("doubt", "row", "status"),
    [
        ("total", "2026-03-16,HARBOUR FUEL,12.50", "accepted"),
        ("date", "2026-03-14,HARBOUR FUEL,12.50", "accepted"),
        ("date", "2026-03-16,HARBOUR FUEL,12.50", "review"),
        ("total", "2026-03-14,HARBOUR FUEL,12.80", "review"),
        ("total", "2026-03-14,SEASIDE PETROL,12.50", "review"),
        ("tax", "2026-03-14,HARBOUR FUEL,12.50", "review"),
    ],
)
def test_a_payment_settles_a_doubt_and_supplies_no_digit(workspace, doubt, row, status):
    record(workspace, bought("a.jpg", doubt=doubt, tax="2.00"))
    statement(workspace, row)
    assert results(workspace, "documents", "status, total::text, date::text") == [
        (status, "12.50", "2026-03-14")
    ]
    assert (f"doubtful_{doubt}" in queued(workspace)) == (status == "review")


def test_a_settled_receipt_is_queued_again_when_its_payment_has_a_rival(workspace):
    record(workspace, bought("a.jpg", doubt="total"))
    statement(workspace, "2026-03-16,HARBOUR FUEL,12.50")
    record(workspace, bought("b.jpg", time="18:00"))
    assert statuses(workspace)["a.jpg"] == "review"
    decide(workspace, typed={"total": "12.80"}, reason="doubtful_total")
    assert pairs(workspace) == {"HARBOUR FUEL": "b.jpg"}


def test_a_planner_chooses_among_receipts_and_may_undo_it(workspace):
    one, two = bought("one.jpg", time="08:00"), bought("two.jpg", time="15:00")
    record(workspace, one, two)
    statement(workspace, "2026-03-14,HARBOUR FUEL,12.50")
    assert {row.source for row in question(workspace, "ambiguous").documents} == {
        "one.jpg",
        "two.jpg",
    }
    answer(workspace, "ambiguous", "approve", id_of(two))
    assert (pairs(workspace, "decided_by"), queued(workspace)) == (
        {"p1": "two.jpg"},
        ["missing_payment"],
    )
    undo(workspace)
    assert queued(workspace) == ["ambiguous"]
    answer(workspace, "ambiguous", "reject")
    answer(workspace, "missing_payment", "approve")
    assert queued(workspace) == ["missing_payment"]


def test_a_planner_pairs_a_payment_that_includes_a_tip(either):
    record(either, bill := bought("bill.jpg", "40.00"))
    statement(either, "2026-03-14,HARBOUR FUEL,46.00")
    assert [row.source for row in question(either, "missing_receipt").documents] == ["bill.jpg"]
    answer(either, "missing_receipt", "approve", id_of(bill))
    assert (outcomes(either), queued(either)) == ([("matched", "HARBOUR FUEL")], [])
    statement(either, "2026-03-15,HARBOUR FUEL 2,40.00", name="next.csv")
    assert pairs(either) == {"HARBOUR FUEL": "bill.jpg"}
    undo(either)
    assert pairs(either) == {"HARBOUR FUEL 2": "bill.jpg"}


def test_daily_tolls_pair_one_to_one_in_any_order(tmp_path):
    days = [date(2026, 1, 1) + timedelta(n) for n in range(40)]
    receipts = [
        bought(str(day), "2.00", date=str(day), receipt_number=f"{day:%j}0") for day in days
    ]
    rows = [f"{day + timedelta(2)},HARBOUR FUEL,2.00" for day in days]
    for seed in range(2):
        workspace, order = Workspace(tmp_path / str(seed)), random.Random(seed).sample(receipts, 40)
        record(workspace, *order[: 20 * seed])
        statement(workspace, *rows, header="Posting date,Description,Amount")
        record(workspace, *order[20 * seed :])
        assert pairs(workspace, "date") == {day + timedelta(2): str(day) for day in days}
