"""Pages with several documents, and documents of several pages, in the ledger and the results."""

from decimal import Decimal

import numpy as np
import pytest

from ocr_core.arrangement import Arrangement
from store.ledger.rearranging import NotRearrangedError, rearrange, undo_rearrangement
from tests.store.steps import enter, ingest
from tests.support import configured, encoded, receipt, record, results, saved, stated
from training.synth.chance import Chance
from training.synth.receipts import printed

PAIR = receipt(1), receipt(2)
SHEET = np.hstack([np.pad(one.picture, ((0, 300), (0, 0)), "edge")[:800] for one in PAIR])
INVOICE = [
    [("Lakeside Lodge", ""), ("17 March 2026", ""), ("Room", "180.00"), ("Page 1 of 2", "")],
    [("Page 2 of 2", ""), ("Dinner", "19.90"), ("Total", "199.90"), ("Visa", "199.90")],
]


def rows(workspace, columns="page, part, status, total"):
    return results(workspace, "documents", columns, "ORDER BY page, part")


def test_each_part_has_a_row_and_a_planner_can_make_them_one_and_undo_that(workspace, tmp_path):
    ingest(workspace, saved(tmp_path / "sheet.png", encoded(SHEET)))
    found = [(1, part, "accepted", one.total) for part, one in enumerate(PAIR, 1)]
    assert rows(workspace) == found
    left = ((0, 0), (700, 0), (700, 800), (0, 800))
    done = rearrange(workspace, "p1", rows(workspace, "document_id")[1][0], Arrangement((left,)))
    assert rows(workspace) == [(1, None, "accepted", PAIR[0].total)]
    with workspace.ledger.writing() as ledger:
        undo_rearrangement(ledger, workspace, done.number)
    assert rows(workspace) == found


def test_joined_pages_count_once_and_can_be_parted(workspace, tmp_path):
    pages = encoded(*(printed(Chance("a"), page) for page in INVOICE), format="TIFF")
    ingest(workspace, saved(tmp_path / "invoice.tif", pages))
    assert rows(workspace, "page, pages, status, reason_codes, total") == [
        (1, [1, 2], "accepted", [], Decimal("199.90")),
        (2, None, "skipped", ["continued"], None),
    ]
    first, second = (row[0] for row in rows(workspace, "document_id"))
    with pytest.raises(NotRearrangedError):
        rearrange(workspace, "p1", first, Arrangement(continues=True))
    rearrange(workspace, "p1", second, Arrangement(continues=False))
    assert rows(workspace, "page, pages, status") == [(1, None, "review"), (2, None, "review")]


def outcomes(workspace):
    return results(workspace, "reconciliation", "ticket_id, outcome")


def test_a_code_that_holds_more_pairs_with_the_one_entry_whose_id_it_contains(workspace):
    record(workspace, stated("a.jpg", ticket_id="https://example.com/d/T-17?v=2", volume=250))
    enter(workspace, "T-17,250", "T-1,250")
    assert dict(outcomes(workspace))["T-17"] == "confirmed"
    assert dict(outcomes(workspace))["T-1"] != "confirmed"


def test_a_code_that_contains_two_entries_ids_confirms_neither(workspace):
    record(workspace, stated("a.jpg", ticket_id="T-17|T-18", volume=250))
    enter(workspace, "T-17,250", "T-18,250")
    assert "confirmed" not in dict(outcomes(workspace)).values()


def test_the_settings_pattern_reaches_the_reader(workspace):
    options = configured(workspace, r"ticket_id_pattern = 'id=(\w+)'").options()
    assert options.ticket_id_pattern == r"id=(\w+)"
