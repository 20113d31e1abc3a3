from ocr_core.documents.fields import Required
from ocr_core.documents.kinds import KINDS
from tests.support import ROOT

MARKS = {Required.BY_DEFAULT: "**{}**", Required.IF_PRINTED: "*{}*", Required.ON_REQUEST: "{}"}


def test_the_manuals_table_of_fields_is_that_of_the_records():
    rows = ["| Kind | Type | Fields |", "|---|---|---|"]
    for kind in KINDS.values():
        for field_type in dict.fromkeys(spec.type for spec in kind.fields):
            specs = (spec for spec in kind.fields if spec.type is field_type)
            names = ", ".join(MARKS[spec.required].format(f"`{spec.name}`") for spec in specs)
            rows.append(f"| {kind.kind} | {field_type.replace('_', ' ')} | {names} |")
    table = "\n".join(rows)
    assert table in (ROOT / "docs" / "results.md").read_text("utf-8"), f"Put this there:\n{table}"


def test_a_name_has_one_type_in_every_kind():
    types = {(spec.name, spec.type) for kind in KINDS.values() for spec in kind.fields}
    assert len(types) == len(dict(types))
