from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.documents.schema import load_templates
from ocr_core.documents.ticket.verdict import judge
from ocr_core.errors import UsageError
from ocr_core.options import Options, Template
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind
from tests.ocr_core.paper import codes, read_text, values
from tests.support import saved, ticket
from training.synth.chance import Chance
from training.synth.receipts import printed

RECEIPT = "Fuel Stop\n2026-01-31 14:05\nDiesel 61.20\nCoffee 2.30\nTotal 63.50\nCard 63.50\n"
TICKET = "Total before: 500000L\nTotal after: 501902L\nVolume: 1902L\n"


def declared(field_type, label='["Odometer", "km-Stand"]', name="mine", more=""):
    return (
        Template("own.toml", f'[fields.{name}]\nlabel = {label}\ntype = "{field_type}"\n{more}'),
    )


def found(field_type, text, page=RECEIPT, **options):
    return read_text(page + text, templates=declared(field_type), **options).fields.get("mine")


@pytest.mark.parametrize(
    ("field_type", "text", "value"),
    [
        ("number", "Odometer 123456", "123456"),
        ("number", "ODOMETER:084512km", "84512"),
        ("number", "Odometer ........ 123,456 mi", "123456"),
        ("number", "Odometer (km): * 1234.5 *", "1234.5"),
        ("number", "KM STAND - 12O456", "120456"),
        ("number", "Odometer -4.5", "-4.5"),
        ("number", "Pump 4 Odometer 123456     Driver 17", "123456"),
        ("number", "Odometer\n   123456", "123456"),
        ("number", "Pump      Odometer     Driver\n4         123456       17", "123456"),
        ("amount", "Odometer $1,234.50", "1234.50"),
        ("amount", "Odometer $4.299", "4.299"),
        ("amount", "Odometer EUR       3,20-", "-3.20"),
        ("date", "Odometer: 19 Dec 2025", "2025-12-19"),
        ("date", "Odometer 13/04/2026 10:00", "2026-04-13"),
        ("code", "Odometer No. 004512", "004512"),
        ("code", "Odometer # kd-4471/b", "KD-4471/B"),
        ("code", "Odometer 4711 Meyer and Sons", "4711"),
        ("text", "Odometer: Blue van      Pump 4", "Blue van"),
        ("text", "Odometer: Blue van Pump: 4", "Blue van"),
    ],
)
def test_a_value_is_read_under_its_types_grammar(field_type, text, value):
    field = found(field_type, text)
    assert (field.value, field.confidence >= 0.99, bool(field.box)) == (value, True, True)


@pytest.mark.parametrize(
    ("field_type", "text"),
    [
        ("number", "Odometer 12{3|8}456"),
        ("number", "Odometer 12 3456"),
        ("number", "Odometer 12345l"),
        ("number", "Previous odometer 123456"),
        ("number", "Odometer 123456\nOdometer 123999"),
        ("amount", "Odometer 1250"),
        ("date", "Odometer 03/04/2026"),
        ("code", "Odometer K4O12"),
        ("code", "Odometer 05852{0|D}"),
        ("code", "Odometer AB 12 CDE"),
        ("text", "Odometer\nThank you"),
    ],
)
def test_a_value_that_could_be_otherwise_is_low(field_type, text):
    assert found(field_type, text).reliability == "LOW"


@pytest.mark.parametrize(
    ("field_type", "text"),
    [
        ("number", "Odometer\nPump 4"),
        ("number", "Odometer\n12/03/2025"),
        ("number", "Odometer 12?456"),
        ("number", "5 Odometer\n  2"),
        ("code", "ODOMETER SERVICE 0800 123456"),
        ("code", "ODOMETER COPY"),
        ("date", "Odometer 123456"),
    ],
)
def test_other_print_is_not_taken_for_the_value(field_type, text):
    assert found(field_type, text) is None


def test_the_page_or_the_locale_says_what_a_point_means():
    assert found("number", "Odometer 123.456", RECEIPT.replace(".", ",")).value == "123456"
    assert found("number", "Odometer 123.456").value == "123.456"
    assert found("number", "Odometer 123.456", TICKET).confidence < 0.6
    assert found("number", "Odometer 123.456", TICKET, locale="de_DE").value == "123456"


def test_a_plain_label_outranks_one_with_a_word_before_it():
    field = found("number", "Previous odometer 123000\nOdometer 123456")
    assert (field.value, field.reliability) == ("123456", "HIGH")


@given(st.integers(0, 10**9), st.sampled_from(["{}", "{:,}", "{:08}", "{} km", "{}.5"]))
def test_any_number_reads_back(number, spelling):
    field = found("number", f"Odometer: {spelling.format(number)}")
    assert Decimal(field.value) == number + Decimal("0.5") * spelling.endswith(".5")


@given(
    st.sampled_from(["number", "amount", "date", "code", "text"]),
    st.text("0123456789 .,:-/*#$'OlK\n", max_size=24),
)
def test_no_print_breaks_a_field_or_lets_it_change_a_built_in_one(field_type, text):
    page = f"{RECEIPT}Odometer{text}"
    plain, extended = read_text(page), read_text(page, templates=declared(field_type))
    assert {n: f for n, f in extended.fields.items() if n != "mine"} == plain.fields
    assert (extended.status, extended.items) == (plain.status, plain.items)


def test_every_kind_has_it_unless_it_names_its_kinds():
    assert found("number", "Odometer 88123", TICKET).value == "88123"
    assert found("number", "Odometer 88123", "400 V 50 Hz\n", kind=Kind.PLATE).confidence == 0.998
    only = declared("number", more='kinds = "receipt"')
    assert "mine" not in read_text(f"{TICKET}Odometer 88123", templates=only).fields


@pytest.mark.parametrize(
    ("text", "reasons"),
    [("Odometer 123456", []), ("", ["missing_mine"]), ("Odometer 1{2|7}3", ["doubtful_mine"])],
)
def test_it_holds_a_page_back_only_where_it_is_required(text, reasons):
    templates, required = declared("number"), ((Kind.RECEIPT, ("total", "mine")),)
    assert codes(read_text(RECEIPT + text, templates=templates)) == []
    assert codes(read_text(RECEIPT + text, templates=templates, required=required)) == reasons


def test_a_name_with_date_in_it_is_not_the_date():
    templates, required = declared("date", name="due_date"), ((Kind.TICKET, ("due_date",)),)
    reading = read_text(
        "Product: Diesel\nVolume: 1{8|9}02L", templates=templates, required=required
    )
    assert "No due date" in judge(Decimal(1902), reading).message


def test_a_customer_number_is_found_on_the_form_outside_the_meters_section(pipeline):
    picture = ticket(1).picture
    reading = Pipeline(Options(templates=declared("code", '"Customer"'))).read(picture)
    plain = pipeline.read(picture)
    assert values(reading) == values(plain) | {"mine": "51972"}
    assert [line.text for line in reading.lines[len(plain.lines) :]] == ["Customer 51972"]


def test_a_value_that_the_pictures_edge_cuts_short_is_low():
    picture = printed(Chance("a"), [("Total", ""), ("Odometer", "190264"), ("Cash", "")])
    pipeline = Pipeline(Options(templates=declared("number")))
    assert pipeline.read(picture).fields["mine"].confidence > 0.99
    cut = pipeline.read(picture[:, :638].copy()).fields["mine"]
    assert (cut.value, cut.reliability) == ("19026", "LOW")


FIELD = '[fields.{}]\nlabel = "x"\ntype = "{}"\n'


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('[receipt]\ntotal = "a"\n' + FIELD.format("total", "amount"), "3: 'total' is a built-in"),
        (FIELD.format("voltage_2", "number"), "line 1: 'voltage_2' is a built-in field"),
        (FIELD.format("entry", "code"), "line 1: the name 'entry' is reserved"),
        (FIELD.format("a", "code") + FIELD.format("b", "integer"), "6: 'integer' is not a type"),
        (FIELD.format("a", "time"), "Use one of: number, amount, date, code, text."),
        (FIELD.format("a", "code") + FIELD.format("b", "code"), "4: 'x' is the label of 'a' too"),
        (
            "\n" + FIELD.format('"Odo meter"', "code"),
            "line 2: 'Odo meter' cannot be a field's name",
        ),
        ('\n[fields.a]\ntype = "code"', "line 2: the field 'a' has no label"),
        ('[fields.a]\nlabels = "x"', "line 2: 'labels' is not known here. Did you mean 'label'?"),
        ("[fields]\nb = 1", "line 2: 'b' is not a table with a label and a type"),
        ('[field.a]\nlabel = "x"', "Did you mean 'fields'?"),
        (FIELD.format("a", "code") + 'kinds = ["bill"]', "line 4: kinds cannot be ['bill']"),
    ],
)
def test_a_faulty_field_is_refused_with_its_line(tmp_path, text, says):
    with pytest.raises(UsageError) as refused:
        load_templates([saved(tmp_path / "mine.toml", text)])
    assert "mine.toml, line" in str(refused.value)
    assert says in str(refused.value)


def test_files_share_a_field_only_if_they_agree_on_its_type(tmp_path):
    saved(tmp_path / "a.toml", '[fields.mine]\nlabel = "Odometer"\ntype = "number"')
    saved(tmp_path / "b.toml", '[fields.mine]\nlabel = "Kilometer"\ntype = "number"')
    for label in ("Odometer", "Kilometer"):
        reading = read_text(f"{RECEIPT}{label} 4471", templates=load_templates([tmp_path]))
        assert values(reading)["mine"] == "4471"
    saved(tmp_path / "c.toml", '[fields.mine]\nlabel = "Tacho"\ntype = "code"')
    with pytest.raises(UsageError, match=r"c.toml, line 1: 'mine' has the type number in .*a.toml"):
        load_templates([tmp_path])
