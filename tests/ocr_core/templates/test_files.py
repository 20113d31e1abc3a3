import pytest

from ocr_core.errors import UsageError
from ocr_core.templates.catalogue import SHIPPED, Catalogue, templates_at
from ocr_core.templates.file import parse_template
from ocr_core.templates.phrases import key_of
from tests.support import saved


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (
            '[meter]\n\nvolumne = ["x"]',
            "line 3: 'volumne' is not known here. Did you mean 'volume'?",
        ),
        ('[meter]\nvolume = ["x]', "line 2: this is not valid TOML"),
        ("[meter]\nvolume = [5]", "line 2: 'volume' must be a list of text"),
        ('volume = ["x"]', "line 1: 'volume' stands outside a table"),
        ("format = 2", "Upgrade slipread"),
    ],
)
def test_a_faulty_template_is_refused_with_line_and_cause(tmp_path, text, says):
    with pytest.raises(UsageError) as refused:
        templates_at([saved(tmp_path / "mine.toml", text)])
    assert "mine.toml" in str(refused.value)
    assert says in str(refused.value)


@pytest.mark.parametrize("template", templates_at([SHIPPED]), ids=lambda one: one.path[-12:])
def test_every_shipped_wording_for_a_figure_means_what_its_file_says(template):
    catalogue, tables = Catalogue(), parse_template(template).phrases
    assert tables
    for phrase in tables.get("meter", ()):
        if "volume" in phrase.meaning or "totaliser_" in phrase.meaning:
            [match] = catalogue.meter.find(phrase.text)
            assert (key_of(match.phrase.text), match.phrase.meaning) == (
                key_of(phrase.text),
                phrase.meaning,
            )
