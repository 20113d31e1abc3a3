"""Containers, a source's own settings, and files that are passed over, forgotten or lost."""

import hashlib
import shutil
import zipfile

import pytest

from ocr_core.errors import RefusedError, UsageError
from ocr_core.load.pictures import PictureFile
from ocr_core.reading import Kind
from schemas.locations import split_pattern
from store.intake import origins, passed_over, sightings
from store.intake.arrivals import Taken, take_in, take_in_groups
from store.intake.choices import Choices
from store.intake.sources import LocalFile
from store.intake.watching import Watcher
from store.ledger import tables
from store.ledger.additions import add_refusal
from store.ledger.columns import metadata
from store.workspace import LEDGER, Workspace, original_name
from tests.mails import mail, zipped
from tests.store.intake.steps import arrive, blank, known, refusals, waiting
from tests.store.steps import read_backlog
from tests.support import configured, encoded, query, receipt, record, results, saved, stated


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def left_out(workspace):
    with workspace.ledger.reading() as ledger:
        names = [name.rpartition("/")[2] for name in passed_over.examples(ledger)]
        assert passed_over.count(ledger) == len(names)
    return names


def test_each_member_is_a_file_that_names_its_container(either, tmp_path):
    inner = zipped({"a.png": blank(1), "bad.pdf": b"junk", "notes.txt": "x"})
    path = saved(tmp_path / "in/m.eml", mail(("day.zip", inner), ("b.png", blank(2))).as_bytes())
    outcomes = {"a.png": "NEW", "bad.pdf": "refused", "b.png": "NEW", "m.eml": "OPENED"}
    assert arrive(either, path.parent) == outcomes
    assert arrive(either, path.parent) == {"m.eml": "KNOWN"}
    assert take_in(either, LocalFile(saved(tmp_path / "again", path.read_bytes()))) is Taken.KNOWN
    origin = origins.Origin(str(path), "truck1@example.org", "Fuel")
    assert known(either, origins.origins_of) == {"a.png": origin, "b.png": origin}
    assert sorted(waiting(either)) == ["a.png", "b.png"]


def test_an_archive_that_was_taken_in_halfway_is_finished(workspace, tmp_path):
    path = saved(tmp_path / "a.zip", zipped({f"{n}.png": blank(n) for n in range(40)}))
    next(take_in_groups(workspace, [LocalFile(path)]))
    assert len(waiting(workspace)) == 32
    assert list(arrive(workspace, path).values()) == [*["KNOWN"] * 32, *["NEW"] * 8, "OPENED"]


def test_an_archive_that_was_cut_short_is_refused_until_it_is_whole(workspace, tmp_path):
    whole = zipped({"a.png": blank(1)})
    arrive(workspace, saved(tmp_path / "a.zip", whole[:-30]))
    assert "cut short" in refusals(workspace)["a.zip"]
    assert arrive(workspace, saved(tmp_path / "a.zip", whole))["a.png"] == "NEW"
    assert refusals(workspace) == {}


def test_an_archive_that_an_earlier_release_refused_is_opened(workspace, tmp_path):
    file = LocalFile(saved(tmp_path / "a.zip", zipped({"a.png": blank(1)})))
    seen = {"source": file.name, "sha256": sha256(file.read()), "stamp": file.fingerprint}
    with workspace.ledger.writing() as ledger:
        ledger.execute(tables.sightings.insert(), seen)
        add_refusal(ledger, file.name, seen["sha256"], "The file is not a picture or a PDF.")
    assert arrive(workspace, file.path) == {"a.png": "NEW", "a.zip": "OPENED"}
    assert refusals(workspace) == {}


def test_an_upload_with_nothing_in_it_is_told_so(workspace, tmp_path):
    with pytest.raises(RefusedError, match="holds no picture or PDF"):
        take_in(workspace, LocalFile(saved(tmp_path / "a.eml", mail().as_bytes())))


def test_what_is_passed_over_is_counted_while_it_is_there(either, tmp_path):
    held = {"a.docx": b"PK\x03\x04", "b.eml": mail().as_bytes(), "c.zip": zipped({"d.txt": "x"})}
    for name, content in (held | {"Thumbs.db": b"x"}).items():
        saved(tmp_path / "in" / name, content)
    arrive(either, saved(tmp_path / "in 2/e.txt", "x").parent)
    for _ in range(2):
        arrive(either, tmp_path / "in")
        assert sorted(left_out(either)) == ["a.docx", "b.eml", "d.txt", "e.txt"]
    (tmp_path / "in/a.docx").unlink()
    arrive(either, tmp_path / "in")
    assert sorted(left_out(either)) == ["b.eml", "d.txt", "e.txt"]


def test_an_unfinished_download_is_left_alone(workspace, tmp_path):
    part = saved(tmp_path / "in/x.png.part", blank(1)[:20])
    assert arrive(workspace, part.parent) == arrive(workspace, part) == {}
    with pytest.raises(RefusedError):  # as the release before did
        take_in(workspace, LocalFile(part))
    saved(part, blank(1)).rename(part.with_suffix(""))
    assert arrive(workspace, part.parent) == {"x.png": "NEW"}
    assert (refusals(workspace), left_out(workspace)) == ({}, [])


SOURCES = """
locale = "en_GB"
[[sources]]
path = "scans/{cost_centre}/{truck}/*"
locale = "de_DE"
tags = { site = "Hamburg", fleet = 7 }
[[sources]]
path = "scans/4711/US"
locale = "en_US"
kind = "receipt"
tags = { site = "Boston" }
[[sources]]
path = "old.zip/{year}/*"
watch = false
"""


def test_a_source_s_settings_are_stored_with_its_files(either):
    workspace = configured(either, SOURCES + either.settings_file.read_text())
    held = {"scans/4711/T 1/deep/a.png": 1, "scans/4711/US/b.png": 2, "scans/c.png": 3, "d.png": 4}
    for name, number in held.items():
        saved(workspace.folder / name, blank(number))
    saved(workspace.folder / "scans/4712/T2/x.zip", zipped({"y/e.png": blank(5), "a": blank(1)}))
    saved(workspace.folder / "old.zip", zipped({"2019/f.png": blank(6)}))
    assert workspace.watched == [str(workspace.folder / p) for p in ("scans", "scans/4711/US")]
    arrive(workspace, workspace.folder)
    tags = {name: " ".join(map("=".join, found)) for name, found in known(workspace).items()}
    assert tags == {
        "a.png": "cost_centre=4711 cost_centre=4712 fleet=7 site=Hamburg truck=T 1 truck=T2",
        "b.png": "cost_centre=4711 fleet=7 site=Boston truck=US",
        "c.png": "fleet=7 site=Hamburg",
        "e.png": "cost_centre=4712 fleet=7 site=Hamburg truck=T2",
        "f.png": "year=2019",
    }
    assert set(arrive(workspace, workspace.folder).values()) == {"KNOWN"}
    assert waiting(either) == {  # under settings that have no sources any more
        **dict.fromkeys(("a.png", "c.png", "e.png"), (None, "de_DE")),
        **dict.fromkeys(("d.png", "f.png"), (None, None)),
        "b.png": (Kind.RECEIPT, "en_US"),
    }
    workspace.ledger.engine.dispose()


def test_a_command_s_locale_outlives_the_command(workspace):
    workspace = configured(workspace, '[[sources]]\npath = "in"\nlocale = "en_GB"')
    first = saved(workspace.folder / "in/a.png", blank(1))
    arrive(workspace, first, locale="de_DE")
    arrive(workspace, first, locale="en_US")  # the mistake is put right before anything is read
    saved(workspace.folder / "in/b.png", blank(2))
    watcher = Watcher(workspace, print)
    for second in (1, 9):
        with watcher.settled(9, lambda second=second: second) as settled:
            list(take_in_groups(workspace, settled))
    assert waiting(workspace) == {"a.png": (None, "en_US"), "b.png": (None, "en_GB")}


def test_a_tag_that_is_set_later_reaches_the_files_that_were_read(workspace, tmp_path):
    arrive(workspace, path := saved(tmp_path / "a.zip", zipped({"a.png": blank(1)})))
    read_backlog(workspace)
    arrive(workspace, path, tags=(("trip", "Oslo"),))
    assert (known(workspace), waiting(workspace)) == ({"a.png": [("trip", "Oslo")]}, {})
    with pytest.raises(UsageError, match="Give the tag trip a value"):
        Choices.given(None, None, ["trip"])


@pytest.mark.parametrize(
    ("pattern", "path", "tags"),
    [
        ("{a}/{b}", "x/y/z.png", {"a": "x", "b": "y"}),
        ("{a}/{b}", "x/z.png", {}),
        ("{a}/{b}/*", "x/z.png", {}),
        ("*/truck-{a}/*", "2026/Truck-7/z.png", {"a": "7"}),
        ("**/{a}_*.png", "x/y/T1_scan_2.PNG", {"a": "T1"}),
        ("{a} (c++)/*", "Ko\u0308ln (c++)/z.png", {"a": "Köln"}),
    ],
)
def test_tags_from_a_path(pattern, path, tags):
    place, found = split_pattern(f"s3://b/in/{pattern}")
    assert (place, dict(found.tags_in(path))) == ("s3://b/in/", tags)


def test_a_forgotten_file_leaves_no_name_and_does_not_come_back(either, tmp_path):
    letter = mail(("private.png", blank(1)), ("private.txt", b"x"), subject="private").as_bytes()
    arrive(either, saved(tmp_path / "in/private.eml", letter), tags=(("private", "yes"),))
    with either.ledger.writing() as ledger:
        sightings.forget_files(ledger, [sha256(blank(1))])
        ledger.execute(tables.files.delete())
    either.originals.delete(original_name(sha256(blank(1))))
    assert arrive(either, tmp_path / "in") == {"private.eml": "KNOWN"}
    for name, content in {"private 2.eml": letter, "private 3.png": blank(1)}.items():
        assert take_in(either, LocalFile(saved(tmp_path / name, content))) is Taken.FORGOTTEN
    with either.ledger.reading() as ledger:
        rows = [ledger.execute(table.select()).all() for table in metadata.tables.values()]
    assert "private" not in str(rows)
    assert not either.originals.has(original_name(sha256(blank(1))))


def test_a_lost_original_comes_back_from_its_unchanged_source(workspace, tmp_path):
    saved(tmp_path / "in/a.png", blank(1))
    saved(tmp_path / "in/b.zip", zipped({"b.png": blank(2)}))
    gone = saved(tmp_path / "in/c.png", blank(3))
    arrive(workspace, gone.parent)
    gone.unlink()
    kept = [original_name(sha256(blank(number))) for number in (1, 2, 3)]
    for mend in (lambda: arrive(workspace, gone.parent), lambda: read_backlog(workspace)):
        shutil.rmtree(workspace.originals.address())
        mend()
        assert list(map(workspace.originals.has, kept)) == [True, True, False]
    [(name, why)] = refusals(workspace).items()
    assert (name, "it is lost" in why) == ("c.png", True)


@pytest.mark.parametrize("how", ["emptied", "deleted", "another database"])
def test_a_lost_ledger_does_not_pass_for_new(workspace, how, request):
    record(workspace, stated("a.jpg", Kind.RECEIPT, total=5))
    assert results(workspace, "documents", "total") == [(5,)]
    workspace.ledger.engine.dispose()
    if how == "emptied":
        saved(workspace.folder / LEDGER, b"")
    elif how == "deleted":
        (workspace.folder / LEDGER).unlink()
    else:
        configured(workspace, f'[storage]\nledger = "{request.getfixturevalue("postgresql")}"')
    for _ in range(2):
        with pytest.raises(UsageError, match=r"ledger is empty or gone.*Restore it"):
            _ = Workspace(workspace.folder).ledger
    assert query(workspace, "documents", "total") == [(5,)]
    shutil.rmtree(workspace.results.address())
    for _ in range(2):  # results without rows are no sign of a loss
        anew = Workspace(workspace.folder)
        assert results(anew, "documents", "total") == []
        anew.ledger.engine.dispose()


def test_an_archive_that_an_earlier_release_kept_as_its_first_pdf_still_opens():
    page = receipt(1).picture
    kept = zipped({"a.pdf": encoded(page, format="PDF", resolution=200)}, zipfile.ZIP_STORED)
    with PictureFile(kept, "a.zip") as file:
        assert file.page(1).shape == pytest.approx(page.shape, abs=1)
