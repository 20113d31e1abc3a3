import re
from importlib.resources import files

import pytest

from ocr_core.errors import UsageError
from schemas.settings import Settings, load_settings
from tests.support import saved


def test_the_commented_settings_are_all_valid_and_complete(tmp_path):
    text = re.sub(r"(?m)^#(?=[\w\[])", "", (files("schemas") / "slipread.toml").read_text())
    settings = load_settings(saved(tmp_path / "s.toml", text))
    assert settings.model_fields_set == set(Settings.model_fields)
    for name in ("accept", "storage", "watch", "night", "desk", "entries", "webhook"):
        table = getattr(settings, name)
        assert table.model_fields_set == set(type(table).model_fields)
    assert (settings.accept, settings.desk) == (Settings().accept, Settings().desk)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("[watch]\nsourcse = []", "line 2: 'sourcse' is not a setting. Did you mean 'sources'?"),
        ("[wach]", "Did you mean 'watch'?"),
        ('sources = ["a"]', "Move it under [watch]."),
        ('[night]\nlocale = "de"', "Move it above the first [table]."),
        ('[night]\nzone = "Berlin"', "line 2: night.zone cannot be 'Berlin'. Give a zone"),
        ('webhook = "https://a.example"', "Move it under [night]."),
        ('entries = ["a"]', "Move it under [night]."),
        ('[webhook]\nurl = "https://"', "webhook.url cannot be this. It must name a host"),
        ("[night]\nat = true", "line 2: night.at cannot be True. Write the hour and the minute"),
        ("[night]\nat = -2.30", "line 2: night.at cannot be -2.3."),
        ('[night]\nat = "230"', 'such as "02:30"'),
        ('[watch]\ntags = { a = "b" }', "Move it under [[sources]]."),
        ('[[sources]]\npath = "a"\n[[sources]]\npath = "{b"', "line 4: sources.path cannot be"),
        ('[[sources]]\npath = "a"\nlocal = "de"', "Did you mean 'locale'?"),
        ('[[sources]]\nlocale = "de"', "line 1: sources.path is missing"),
        ('[[sources]]\npath = "a"\nkind = "bill"', "'receipt'"),
        ('[[sources]]\npath = "imaps://a:secret@b"', "path cannot be this. Leave the password out"),
        ('[watch]\nsources = "imaps://a:secret@b"', "cannot be this. Leave the password out"),
        ("\nticket_id_pattern = 'id=('", "line 2: ticket_id_pattern cannot be 'id=('. It is no"),
        ('locale = "German!"', "such as de_DE"),
        ('[watch]\nsources = ["C:\\scans"]', "'single quotes'"),
        ('[storage]\nledger = "mysql://a:secret@b"', "storage.ledger cannot be this"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(tmp_path, text, says):
    with pytest.raises(UsageError) as refused:
        load_settings(saved(tmp_path / "s.toml", text))
    assert says in str(refused.value)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((one, "02:30:00") for one in ('"02:30"', '"2:30"', "02:30:00", '"02:30:00"')),
        # The release before took every number, so each must still open.
        *((one, "02:30:00") for one in ("2.30", "230", "9000")),
        ("0.05", "00:05:00"),
        ("0", "00:00:00"),
        ("23", "23:00:00"),
        ("2145", "21:45:00"),
    ],
)
def test_the_night_s_time_in_its_usual_spellings(tmp_path, written, meant):
    settings = load_settings(saved(tmp_path / "s.toml", f"[night]\nat = {written}"))
    assert f"{settings.night.at:%H:%M:%S}" == meant
