from dataclasses import replace

from ocr_core.reading import Field, Kind
from store.export.categories import category_of
from store.ledger.dictionary import Dictionary
from tests.support import record, stated


def bought(source, tax_id="DE123456789", **values):
    return stated(source, Kind.RECEIPT, total="3.50", date="2026-01-31", tax_id=tax_id, **values)


def merchant_after(workspace, known, reading):
    record(workspace, *(bought(str(at), merchant=name) for at, name in enumerate(known)))
    with workspace.ledger.reading() as ledger:
        found = Dictionary(ledger).correct(reading).fields.get("merchant")
    return found and (found.value, found.reliability)


def test_a_tax_id_seen_twice_names_a_merchant_whose_logo_was_not_read(workspace):
    assert merchant_after(workspace, ["Lindenhof"] * 2, bought("new")) == ("Lindenhof", "CORRECTED")


def test_a_tax_id_replaces_a_doubtful_name(workspace):
    reading = bought("new")
    reading = replace(reading, fields={**reading.fields, "merchant": Field("Am Markt 4", 0.3)})
    assert merchant_after(workspace, ["Lindenhof"] * 2, reading) == ("Lindenhof", "CORRECTED")


def test_a_tax_id_does_not_replace_a_clear_name(workspace):
    reading = bought("new", merchant="Eichenhof")
    assert merchant_after(workspace, ["Lindenhof"] * 2, reading) == ("Eichenhof", "HIGH")


def test_a_tax_id_that_several_merchants_print_names_none(workspace):
    assert merchant_after(workspace, ["Lindenhof", "Eichenhof"] * 2, bought("new")) is None


def test_a_rule_outranks_a_brands_trade():
    assert category_of("Shell Station 12", {}) == "fuel"
    assert category_of("Shell Station 12", {"fleet": ("shell",)}) == "fleet"
