"""`slipread pack`: the model and a workspace's templates, as one update for devices."""

from argparse import Namespace
from dataclasses import replace

from ocr_core.device.update import Update
from ocr_core.recognition.model_files import shipped
from ocr_core.version import reader_version
from slipread.terminal import console, say
from store.storage import write_atomically
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    options = Workspace.existing(arguments.workspace).options()
    model = (options.model or shipped()).for_devices()
    write_atomically(arguments.output.absolute(), Update(model.contents, options).packed())
    say(console(), f"Written: {arguments.output} ({reader_version(replace(options, model=model))})")
    return 0
