"""A user's own field, from the template to the results and the device."""

import json

import pytest

from ocr_core.device import Device
from ocr_core.errors import UsageError
from tests.store.steps import enter, ingest
from tests.support import (
    configured,
    encoded,
    query,
    record,
    results,
    saved,
    slipread,
    stated,
    ticket,
)
from training.synth.chance import Chance
from training.synth.receipts import printed

TEMPLATE = """
[fields.odometer]
label = ["Odometer", "km-Stand"]
type = "number"
kinds = ["receipt"]

[fields.customer_number]
label = "Customer (|no|number)"
type = "code"
kinds = ["ticket"]

[fields.status]
label = "Pump"
type = "code"
kinds = ["receipt"]
"""
SALE = [("Fuel Stop", ""), ("31 Jan 2026", "14:05"), ("Diesel", "61.20"), ("Coffee", "2.30")]
SALE += [("Total", "63.50"), ("Card", "63.50"), ("Pump", "14")]


@pytest.fixture
def scans(tmp_path):
    saved(
        tmp_path / "in" / "with.png", encoded(printed(Chance("a"), [*SALE, ("Odometer", "84512")]))
    )
    later = printed(Chance("b"), [SALE[0], ("14 Feb 2026", "09:40"), *SALE[2:]])
    return saved(tmp_path / "in" / "without.png", encoded(later)).parent


def test_it_is_in_the_json(scans, tmp_path):
    template = saved(tmp_path / "fleet.toml", TEMPLATE)
    said = slipread("read", "--json", "--templates", template, scans / "with.png").stdout
    field = json.loads(said)["fields"]["odometer"]
    assert (field["value"], field["reliability"]) == ("84512", "HIGH")


def test_an_archive_gains_it_and_accept_can_require_it(prefect, scans, workspace):
    ingest(workspace, scans)
    saved(workspace.templates / "fleet.toml", TEMPLATE)
    configured(workspace, '[accept]\nreceipt = ["total", "date", "odometer"]')
    slipread("reprocess", "--outdated", "--workspace", workspace.folder)
    assert query(workspace, "fields", "value", "WHERE name = 'odometer'") == [("84512",)]
    assert query(workspace, "documents", "status, reason_codes", "ORDER BY source") == [
        ("accepted", []),
        ("review", ["missing_odometer"]),
    ]


def test_accept_cannot_name_a_field_that_no_template_has(workspace):
    template = saved(workspace.templates / "fleet.toml", TEMPLATE)
    with pytest.raises(UsageError, match=r"line 3: .* 'odometre'. Did you mean 'odometer'"):
        configured(workspace, '\n[accept]\nreceipt = ["total", "odometre"]')
    with pytest.raises(UsageError, match=r"accept.ticket cannot be 'odometer'"):
        configured(workspace, '[accept]\nticket = "odometer"')
    workspace = configured(workspace, '[accept]\nreceipt = "odometer"')
    template.unlink()
    with pytest.raises(UsageError, match=r"accept.receipt cannot be 'odometer'"):
        workspace.options()


def test_a_confirmed_volume_does_not_settle_a_field_that_is_named_like_it(workspace):
    record(workspace, stated("a.jpg", doubt="tank_volume", ticket_id="A", volume=5, tank_volume=9))
    enter(workspace, "A,5")
    assert results(workspace, "reconciliation", "outcome") == [("confirmed",)]
    assert results(workspace, "documents", "reason_codes") == [(["doubtful_tank_volume"],)]


def test_an_update_takes_it_to_the_device(workspace, tmp_path):
    saved(workspace.templates / "fleet.toml", TEMPLATE)
    configured(workspace, '[accept]\nticket = ["volume", "customer_number"]')
    slipread("pack", "--workspace", workspace.folder, "-o", tmp_path / "update")
    Device().install(tmp_path / "update")
    formed, bare = (
        Device().verify(encoded(drawn.picture), drawn.volume).to_dict()
        for drawn in (ticket(1), ticket(3, has_form=False))
    )
    assert formed["fields"]["customer_number"]["value"] == "51972"
    assert (bare["answer"], bare["reason_codes"]) == ("confirmed", ["missing_customer_number"])
