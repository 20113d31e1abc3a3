"""`slipread evaluate`: how well a model reads labelled pages, as an HTML report."""

import json
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from ocr_core.documents.schema import load_templates
from ocr_core.errors import RefusedError, UsageError
from ocr_core.recognition.model_files import ModelFiles
from ocr_core.workers.process import dedicate
from slipread.terminal import console, counted, progress_bar, say, warn_of_some
from store.storage import write_atomically
from store.workspace import Workspace
from training.evaluation import truth
from training.evaluation.figures import Metrics
from training.evaluation.marks import Marker
from training.evaluation.report import report


def run(arguments: Namespace) -> int:
    dedicate()
    folder = arguments.folder
    workspace = (
        Workspace(arguments.workspace) if folder else Workspace.existing(arguments.workspace)
    )
    options = workspace.options(None, arguments.locale)
    own = load_templates(map(Path, arguments.templates)) + options.templates
    model = ModelFiles.at(arguments.model) if arguments.model else options.model
    options = replace(options, templates=own, model=model)
    labelled = (
        truth.of_folder(folder, options) if folder else truth.of_workspace(workspace, options)
    )
    marker, problems = Marker(), list(labelled.problems)
    with progress_bar(transient=True) as bars:
        for page in bars.track(labelled.pages, description="Reading pages"):
            try:
                marker.mark(page)
            except RefusedError as error:
                problems.append(str(error))
    warn_of_some(problems, "the report")
    subject = str(folder or arguments.workspace)
    if not marker.marks:
        remedy = "See docs/training.md for the format." if folder else "Review or label some first."
        raise UsageError(subject, "there are no labelled pages to measure on", remedy)
    figures = Metrics(marker, arguments.accuracy)
    html = report(figures, subject, options, problems, is_workspace=not folder)
    write_atomically(arguments.output.absolute(), html.encode())
    if arguments.json:
        print(json.dumps(figures.to_dict()))
    else:
        out = console()
        say(out, f"{counted(marker.pages, 'page')}; {figures.acceptance}")
        for name, marks in figures.by_sort.items():
            say(out, f"{name}: {marks.accuracy:.2%} of {len(marks.right):,} right. {marks.advice}")
        say(out, f"Report: {arguments.output}")
    return RefusedError.exit_code if problems else 0
