import itertools
from pathlib import Path

from store.export import parquet
from store.workspace import Workspace
from tests.store.steps import enter, passing
from tests.support import record, results, stated


def outcomes(workspace):
    return dict(results(workspace, "reconciliation", "ticket_id, outcome"))


def queued(workspace):
    return results(workspace, "queue", "ticket_id, reason_codes[1]")


def test_each_outcome_goes_to_parquet_and_unless_confirmed_to_the_queue(either):
    record(
        either,
        *(stated(f"{id}.jpg", ticket_id=id, volume=100) for id in ("A", "B", "E", "F", "G")),
        stated("c.jpg", ticket_id="C", volume=100, doubt="volume"),
        stated("again.jpg", ticket_id="F", volume=180),
    )
    summary = enter(either, "A,100", "B,190", "C,100", "D,100", "F,100", "G,100", "G,100")
    problems = {"B": "mismatch", "C": "unreadable", "D": "missing_ticket", "E": "missing_entry"}
    problems |= {"F": "duplicate", "G": "duplicate"}
    assert outcomes(either) == {"A": "confirmed", **problems}
    assert queued(either) == list(problems.items())
    assert results(
        either, "reconciliation", "entered_volume, ticket_volume", "WHERE ticket_id = 'B'"
    ) == [(190, 100)]
    assert results(either, "documents", "ticket_id", "WHERE status = 'accepted' ORDER BY 1") == [
        ("A",),
        ("E",),
    ]
    assert (summary.share_confirmed, summary.disputed_litres) == ("14.2%", 90)


def test_pairing_by_number_and_by_file_name_survives_lost_zeros(either):
    record(
        either,
        stated("scan1.jpg", ticket_number="009686", volume=10),
        stated("in/DT7.jpg", volume=20),
        stated("DT8.jpg", ticket_id="other", volume=30),
    )
    enter(either, "9686,10", "dt7,20", "DT8,30")
    assert results(either, "reconciliation", "ticket_id, outcome, paired_by") == [
        ("9686", "confirmed", "ticket_number"),
        ("DT8", "missing_ticket", None),
        ("dt7", "confirmed", "file_name"),
        ("other", "missing_entry", None),
    ]


def test_a_late_ticket_and_a_corrected_entry_close_their_cases(either):
    record(either, stated("a.jpg", ticket_id="A", volume=100))
    enter(either, "A,190", "B,50")
    record(either, stated("b.jpg", ticket_id="B", volume=50))
    assert queued(either) == [("A", "mismatch")]
    enter(either, "A,100", name="corrections.csv")
    enter(either, "A,190", "B,50")  # the first file again does not undo it
    assert (outcomes(either), queued(either)) == ({"A": "confirmed", "B": "confirmed"}, [])
    assert results(either, "documents", "DISTINCT status") == [("accepted",)]


def test_a_late_ticket_is_never_accepted_against_its_entry_and_others_wait_for_the_night(either):
    enter(either, "A,190")
    record(either, *(stated(f"{id}.jpg", ticket_id=id, volume=100) for id in "AB"))
    assert results(either, "documents", "ticket_id, status") == [("A", "review"), ("B", "accepted")]
    assert queued(either) == [("A", "mismatch")]
    enter(either, "A,190")
    assert outcomes(either)["B"] == "missing_entry"


def test_a_second_run_changes_nothing(either):
    def files():
        parquet.export(either, restore=True)
        found = (*either.folder.rglob("*.parquet"), *either.reports.iterdir())
        return {path: path.read_bytes() for path in found}

    record(either, *(stated(f"{id}.jpg", ticket_id=id, volume=100) for id in "ABC"))
    enter(either, "A,100", "B,5", "D,5")
    before = files()
    enter(either, "A,100", "B,5", "D,5")
    assert files() == before


def test_the_order_of_arrival_does_not_matter(tmp_path):
    steps = (
        lambda w: record(w, stated("1.jpg", ticket_id="A", volume=100, doubt="volume")),
        lambda w: record(w, stated("A.jpg", volume=100, ticket_number="77")),
        lambda w: record(w, stated("3.jpg", ticket_id="77", volume=5)),
        lambda w: enter(w, "A,100", "77,5"),
    )
    for number, order in enumerate(itertools.permutations(steps)):
        workspace = Workspace(tmp_path / str(number))
        enter(workspace, name="none.csv")
        for step in order:
            step(workspace)
            enter(workspace, name="none.csv")
        assert outcomes(workspace) == {"A": "confirmed", "77": "confirmed"}
        assert queued(workspace) == []


def test_one_delivery_under_two_ids_is_a_duplicate(either):
    record(either, passing("A", 5000, 5100), passing("B", 5000, 5100))
    enter(either, "A,100", "B,100")
    assert outcomes(either) == {"A": "duplicate", "B": "duplicate"}


def test_a_gap_between_totalisers_is_reported_until_a_ticket_fills_it(either):
    record(
        either,
        passing("A", 5000, 5100, meter_id="4711"),
        passing("C", 5350, 5400, meter_id="4711"),
        passing("X", 5150, 5200, meter_id="9000"),
    )
    assert enter(either, "A,100", "C,50", "X,50").unbilled_litres == 250
    assert results(either, "gaps", "after_ticket_id, before_ticket_id, volume") == [("A", "C", 250)]
    assert queued(either) == [("C", "totaliser_gap")]
    record(either, passing("B", 5100, 5350, meter_id="4711"))
    assert (results(either, "gaps", "*"), queued(either)) == ([], [])


def test_the_truck_stands_for_a_meter_that_prints_no_id(either):
    record(
        either, passing("A", 5000, 5100), passing("B", 5130, 5200), passing("C", 900_000, 900_010)
    )
    enter(either, "A,100,T1", "B,70,T1", "C,10,T1", header="ticket_id,volume,truck")
    assert results(either, "gaps", "meter, volume") == [("truck T1", 30)]


def test_gallons_do_not_confirm_litres(either):
    record(either, stated("a.jpg", ticket_id="A", volume=100, unit="L"))
    enter(either, "A,100 gal")
    assert outcomes(either) == {"A": "mismatch"}


def test_text_stays_text_in_the_report(workspace):
    page = Path(enter(workspace, "<script>x</script>,1902", "<b>,oops").report).read_text()
    assert "&lt;script&gt;x" in page
    assert "<script" not in page
    assert "row 3" in page
