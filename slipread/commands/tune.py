"""`slipread tune`: search the recogniser's sizes and learning rate within a time budget."""

from argparse import Namespace

from slipread.finetuning import labelled_lines, training_session
from slipread.terminal import console, counted, say
from store.storage import write_atomically
from store.workspace import Workspace
from training.evaluation.report import rendered
from training.finetune.samples import split
from training.start import require, start_tensorflow


def run(arguments: Namespace) -> int:
    require("tune", "TensorFlow", "Optuna")
    workspace, out = Workspace.existing(arguments.workspace), console()
    with training_session(workspace) as bars:
        learned, left_out = split([one for one in labelled_lines(workspace, bars) if not one.part])
        start_tensorflow()
        from training.finetune.search import Search

        search = Search(workspace.models.folder / ".tuning", arguments.steps)
        bar = bars.add_task("Starting", total=arguments.steps)

        def on_progress(number: int, step: int) -> None:
            bars.update(bar, completed=step, description=f"Trial {number + 1}")

        search.run(learned, left_out, 60 * arguments.minutes, on_progress)
    trials = sorted(search.trials(), key=lambda trial: -trial.accuracy)
    for trial in (trial for trial in trials if trial.is_best):
        figures = f"{trial.accuracy:.1%} of characters at {trial.speed:.1f} times the speed"
        say(out, f"{figures}: --sizes {trial.sizes} --rate {trial.rate:.2g}")
    say(out, f"{counted(len(trials), 'trial')} done. The same command goes on from here.")
    if trials:
        page = rendered("tuning.html", trials=trials, steps=arguments.steps, own=len(left_out))
        write_atomically(report := workspace.reports / "tuning.html", page.encode())
        say(out, f"Plot: {report}")
    return 0
