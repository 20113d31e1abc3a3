from pathlib import Path

from tests.store.steps import enter, handed_over, passing
from tests.support import record, results, saved

DUMP = Path(__file__).with_name("format_2_with_wrong_bills.sql")


def test_the_first_batch_has_each_earlier_delivery_once(restored, tmp_path):
    """The earlier release billed TWICE twice and COPIED not at all, and made TORN a gap too."""
    workspace = restored(saved(tmp_path / "old" / "slipread.toml", "").parent, DUMP)
    assert handed_over(workspace, "change", "ticket_id", "billed_volume", "truck") == [
        ("new", "ALONE", "500", ""),
        ("new", "COPIED", "200", "T1"),
        ("new", "NO-PAPER", "60", "T2"),
        ("new", "PAIRED", "70", "T2"),
        ("new", "PLAIN", "400", "T1"),
        ("new", "TWICE", "100", "T1"),
    ]
    assert results(workspace, "gaps", "volume, status") == [(50, "approved")]
    assert results(workspace, "reconciliation", "decided_by", "WHERE ticket_id = 'PAIRED'") == [
        ("p1",)
    ]

    record(workspace, passing(None, 5600, 6000, "copy.jpg"))
    enter(workspace, "PLAIN,400,T1,Acme", "ALONE,500,T1,Acme", header="id,volume,truck,Customer")
    assert handed_over(workspace) == []
    assert results(workspace, "queue", "ticket_id", "WHERE topic <> 'audit'") == [("TORN",)]
