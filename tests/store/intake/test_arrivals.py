"""What scanners and shares really do."""

import os
from datetime import UTC, date, datetime, time, timedelta

import pytest

from ocr_core.errors import RefusedError
from schemas.settings import NightSettings
from store.intake import arrivals, backlog
from store.intake.arrivals import Taken, take_in, take_in_groups
from store.intake.sources import LocalFile
from store.intake.watching import Watcher
from store.reconciliation import nights
from store.storage import Folder
from tests.store.steps import enter, ingest, read_backlog
from tests.support import configured, encoded, receipt, results, saved

ONE, TWO = (receipt(seed).picture for seed in (1, 2))


def totals(workspace):
    return results(workspace, "documents", "total")


def test_a_file_is_known_by_its_content(either, tmp_path):
    for content in (ONE, ONE, TWO):
        ingest(either, saved(tmp_path / "in" / "SCN_0001.png", encoded(content)))
    assert take_in(either, LocalFile(saved(tmp_path / "copy.png", encoded(ONE)))) is Taken.KNOWN
    assert totals(either) == sorted((receipt(seed).total,) for seed in (1, 2))


def test_an_unchanged_file_is_not_read_again(workspace, tmp_path, monkeypatch):
    file = LocalFile(saved(tmp_path / "a.png", encoded(ONE)))
    take_in(workspace, file)
    monkeypatch.delattr(LocalFile, "read")
    assert take_in(workspace, file) is Taken.KNOWN


@pytest.mark.parametrize(("room", "sizes"), [(1 << 30, [7]), (1, [2, 3, 1, 1])])
def test_each_file_of_a_group_has_its_own_outcome(either, tmp_path, monkeypatch, room, sizes):
    monkeypatch.setattr(arrivals, "_BYTES_A_GROUP", room)
    take_in(either, LocalFile(saved(tmp_path / "old", encoded(ONE))))
    stack = encoded(TWO, ONE, format="TIFF")
    for name, content in {"new": stack, "empty": b"", "junk": b"junk", "twin": stack}.items():
        saved(tmp_path / name, content)
    saved(tmp_path / "copy", encoded(ONE))
    names = ("old", "new", "gone", "empty", "junk", "twin", "copy")

    def outcomes(groups):
        return [getattr(one.outcome, "name", "refused") for group in groups for one in group]

    groups = list(take_in_groups(either, files := [LocalFile(tmp_path / name) for name in names]))
    assert list(map(len, groups)) == sizes
    assert outcomes(groups) == ["KNOWN", "NEW", *["refused"] * 3, "KNOWN", "KNOWN"]
    assert backlog.unread_count(either) == 3
    assert outcomes(take_in_groups(either, files)) == ["KNOWN", "KNOWN", "refused", *["KNOWN"] * 4]


def test_twins_are_kept_once_and_refused_each_by_its_name(workspace, tmp_path, monkeypatch):
    written, write = [], Folder.write
    monkeypatch.setattr(Folder, "write", lambda *given: (written.append(given[1]), write(*given)))
    contents = {"a": encoded(ONE), "b": encoded(ONE), "c": b"junk", "d": b"junk"}
    files = [LocalFile(saved(tmp_path / name, content)) for name, content in contents.items()]
    [[a, b, c, d]] = take_in_groups(workspace, files)
    assert (a.outcome, b.outcome, len(written)) == (Taken.NEW, Taken.KNOWN, 2)
    assert [c.outcome.subject, d.outcome.subject] == [file.name for file in files[2:]]


def test_a_file_that_was_empty_or_cut_short_is_tried_again_when_it_changes(either, tmp_path):
    path, whole = tmp_path / "a.jpg", encoded(ONE, format="JPEG")
    with pytest.raises(RefusedError, match="empty"):
        ingest(either, saved(path, b""))
    ingest(either, saved(path, whole[:5000]))
    assert results(either, "documents", "status") == [("refused",)]
    ingest(either, saved(path, whole))
    assert totals(either) == [(receipt(1).total,)]
    assert results(either, "queue", "case_id", "WHERE reason_codes = ['refused']") == []


def test_a_pdf_that_grows_page_by_page_counts_each_page_once(either, tmp_path):
    pages = [ONE, ONE * 0 + 250, TWO]
    for count in (1, 2, 3):
        ingest(either, saved(tmp_path / "a.pdf", encoded(*pages[:count], format="PDF")))
    assert results(either, "documents", "page") == [(1,), (2,), (3,)]


def test_any_file_name_and_no_litter(workspace, tmp_path):
    for name in ("Thumbs.db", "._a.jpg", ".DS_Store", "notes.txt"):
        saved(tmp_path / "in" / name, "litter")
    saved(tmp_path / "in" / os.fsdecode(b"caf\xe9 'x' %s.dat"), encoded(ONE))
    ingest(workspace, tmp_path)  # the workspace lies within the source
    ingest(workspace, tmp_path)
    assert totals(workspace) == [(receipt(1).total,)]


def test_the_watcher_waits_until_a_file_has_settled(workspace):
    workspace = configured(workspace, '[watch]\nsources = "inbox"')
    path, logged = workspace.folder / "inbox" / "a.png", []
    watcher = Watcher(workspace, logged.append)

    def poll(second):
        with watcher.settled(10, lambda: second) as files:
            return [take_in(workspace, file) for file in files]

    assert (poll(1), poll(2), len(logged)) == ([], [], 1)
    saved(path, b"")
    assert poll(10) == poll(30) == []
    saved(path, encoded(ONE)[:99])
    assert poll(31) == []
    saved(path, encoded(ONE))
    assert (poll(34), poll(38), poll(99)) == ([], [Taken.NEW], [])
    read_backlog(workspace)
    assert totals(workspace) == [(receipt(1).total,)]


def test_each_night_comes_once_at_its_local_time_through_changes_of_the_clock():
    night = NightSettings(at=time(2, 30), zone="Europe/Amsterdam")
    for start in (datetime(2026, 3, 27, 12, tzinfo=UTC), datetime(2026, 10, 23, 12, tzinfo=UTC)):
        days = [nights.latest_due(night, start + n * timedelta(minutes=10)) for n in range(432)]
        assert days == sorted(days)
        assert len(set(days)) == 4
    assert nights.latest_due(night, datetime(2026, 7, 1, 0, 29, tzinfo=UTC)) == date(2026, 6, 30)
    assert nights.latest_due(night, datetime(2026, 7, 1, 0, 30, tzinfo=UTC)) == date(2026, 7, 1)


def test_missed_nights_are_owed(workspace):
    workspace = configured(workspace, '[night]\nentries = "entries"')
    nights.record(workspace, [date(2026, 1, 28)], enter(workspace))
    owed = nights.due(workspace, datetime(2026, 1, 31, 12, tzinfo=UTC))
    assert owed == [date(2026, 1, day) for day in (29, 30, 31)]
