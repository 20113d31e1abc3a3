from store.intake import backlog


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
    untapered = backlog.batches(workspace, work, workspace.options(), 2, taper=False)
    assert len(untapered) == 5
