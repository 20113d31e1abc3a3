import pytest

from flows import head_start
from store.intake import backlog
from store.intake.arrivals import take_in
from store.intake.sources import LocalFile
from tests.store.steps import read_backlog
from tests.support import encoded, receipt, results, saved, wait_for


def test_half_is_read_while_prefect_wakes_and_the_rest_is_left(workspace, tmp_path, monkeypatch):
    monkeypatch.setattr(head_start, "_WORTH_IT_FROM", 4)
    for seed in range(4):
        take_in(
            workspace, LocalFile(saved(tmp_path / f"{seed}.png", encoded(receipt(seed).picture)))
        )
    relevant = []
    with head_start.head_start(workspace, workspace.options(), 2, relevant.extend):
        wait_for(lambda: len(relevant) == 2)
    assert backlog.unread_count(workspace) == 2
    read_backlog(workspace)
    assert results(workspace, "documents", "total") == sorted((receipt(n).total,) for n in range(4))


def test_it_waits_for_files_that_come_slowly(workspace, tmp_path, monkeypatch):
    def drop(seed):
        picture = encoded(receipt(seed).picture)
        take_in(workspace, LocalFile(saved(tmp_path / f"{seed}.png", picture)))

    monkeypatch.setattr(head_start, "_WORTH_IT_FROM", 2)
    relevant = []
    with head_start.head_start(workspace, workspace.options(), 2, relevant.extend):
        drop(0)
        drop(1)
        wait_for(lambda: len(relevant) == 1)
        drop(2)
        wait_for(lambda: len(relevant) == 2)
    assert backlog.unread_count(workspace) == 1


def test_a_failure_to_record_is_raised_and_loses_nothing(workspace, tmp_path, monkeypatch):
    def fail(*_):
        tried.append(True)
        raise OSError("full")

    tried = []
    monkeypatch.setattr(head_start, "_WORTH_IT_FROM", 2)
    monkeypatch.setattr(head_start.Recorder, "record", fail)
    for seed in range(2):
        picture = encoded(receipt(seed).picture)
        take_in(workspace, LocalFile(saved(tmp_path / f"{seed}.png", picture)))
    with (
        pytest.raises(OSError, match="full"),
        head_start.head_start(workspace, workspace.options(), 2, print),
    ):
        wait_for(lambda: tried)
    assert backlog.unread_count(workspace) == 2


def test_batches_shrink_towards_the_end_and_hold_every_page_once(workspace):
    work = [backlog.FilePages(str(n), "a.pdf", tuple(range(1, 2 + n % 3))) for n in range(100)]
    batches = [
        list(b.each_page()) for b in backlog.batches(workspace, work, workspace.options(), 2)
    ]
    assert [page for batch in batches for page in batch] == [
        (some.sha256, n) for some in work for n in some.numbers
    ]
    assert max(map(len, batches)) == 48
    assert max(map(len, batches[-3:])) <= 4
