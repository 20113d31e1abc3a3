"""`slipread train`: fine-tune the model on a workspace's labels, and use it if it is better."""

import shutil
from argparse import Namespace
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import Progress, TaskID

from ocr_core.errors import UsageError
from ocr_core.recognition.model_files import PLATES, ModelFiles, shipped
from slipread.finetuning import labelled_lines, training_session
from slipread.terminal import console, counted, say
from store.workspace import Workspace
from training.datasets.page import LabelledPage
from training.finetune.samples import split
from training.start import require, start_tensorflow
from training.synth.fonts import catalogue

_FEWEST, _FEWEST_LEFT_OUT = 30, 8  # lines
_FEW_FONTS = 20  # families
_READS = {"": "tickets and receipts", PLATES: "plates and single fields"}
Lines = tuple[list[LabelledPage], list[LabelledPage]]


def run(arguments: Namespace) -> int:
    require("train", "TensorFlow")
    workspace, out = Workspace.existing(arguments.workspace), console()
    with training_session(workspace) as bars:
        present, labelled = workspace.models.present() or shipped(), labelled_lines(workspace, bars)
        parts = {part: split([one for one in labelled if one.part == part]) for part in _READS}
        parts = {
            part: (learned, left_out)
            for part, (learned, left_out) in parts.items()
            if len(learned) >= _FEWEST and len(left_out) >= _FEWEST_LEFT_OUT
        }
        if not parts:
            lines = counted(sum(len(one.lines) for one in labelled), "labelled line")
            cause = (
                f"{lines} on {counted(len(labelled), 'page')} is too little to train and test on"
            )
            remedy = "Label about 200 lines of ten or more pages, under Teach in `slipread review`."
            raise UsageError(str(arguments.workspace), cause, remedy)
        if len(catalogue().outlines) < _FEW_FONTS:
            say(out, "Few fonts are installed, so the model forgets more: see docs/training.md.")
        work = workspace.models.folder / ".training"
        changed = _fine_tune(parts, present, work, arguments, bars, out)
        if changed:
            from training.finetune.fine_tuning import write_model

            write_model(work / "model", present, changed)
            workspace.models.use(name := workspace.models.add(work / "model"))
        shutil.rmtree(work)
    if changed:
        say(out, f"{name} is now in use. `slipread model back` undoes that.", "bold")
        say(out, "To apply it to the archive, run: slipread reprocess --outdated")
    else:
        say(out, f"The model in use ({workspace.models.present_name}) stays.", "bold")
    return 0


def _fine_tune(
    parts: dict[str, Lines],
    present: ModelFiles,
    work: Path,
    arguments: Namespace,
    bars: Progress,
    out: Console,
) -> dict[str, bytes]:
    """Fine-tune each part of the model, and return the files of those that came out better."""
    start_tensorflow()
    from training.finetune.fine_tuning import FineTuning

    changed: dict[str, bytes] = {}
    work.mkdir(parents=True, exist_ok=True)
    for part, (learned, left_out) in parts.items():
        fine_tuning = FineTuning(present, part, learned, left_out, arguments.steps, arguments.rate)
        checkpoint = work / f"{fine_tuning.key}.npz"
        lines = f"{counted(len(learned), 'line')}, with {len(left_out):,} left out to test on"
        say(
            out, f"{'Resuming' if checkpoint.exists() else 'Training'} for {_READS[part]}: {lines}."
        )
        bar = bars.add_task("Training", total=arguments.steps)
        files, comparison = fine_tuning.run(checkpoint, partial(_advance, bars, bar))
        bars.remove_task(bar)
        say(out, f"  your pages, left out:  {comparison.own}")
        say(out, f"  simulated other print: {comparison.simulated}")
        if comparison.objection:
            say(out, f"  Not used: {comparison.objection}.")
        else:
            changed |= files
    return changed


def _advance(bars: Progress, bar: TaskID, step: int) -> None:
    bars.update(bar, completed=step)
