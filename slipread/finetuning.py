"""What `train` and `tune` share."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.progress import Progress

from ocr_core.command import errors_to
from ocr_core.workers.process import dedicate
from slipread.terminal import plain, progress_bar, warn
from store.cases.ground_truth import ground_truths
from store.workspace import Workspace
from training.finetune.samples import LabelledDocument, labelled_documents


@contextmanager
def training_session(workspace: Workspace) -> Iterator[Progress]:
    """Take the training lock, show progress, and send TensorFlow's messages to a log."""
    dedicate()
    workspace.models.folder.mkdir(parents=True, exist_ok=True)
    with (
        workspace.lock("train", lambda: warn("Waiting for other training here to end.")),
        progress_bar(transient=True) as bars,
        errors_to(workspace.models.folder / "training.log"),
    ):
        yield bars


def labelled_lines(workspace: Workspace, bars: Progress) -> list[LabelledDocument]:
    with workspace.ledger.reading() as ledger:
        found = ground_truths(ledger)
    labelled = labelled_documents(workspace, found, lambda text: bars.console.print(plain(text)))
    bar = bars.add_task("Cutting out lines", total=len(found))
    documents = [one for one in bars.track(labelled, len(found), task_id=bar) if one.lines]
    bars.remove_task(bar)
    return documents
