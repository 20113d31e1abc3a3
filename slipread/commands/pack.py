"""`slipread pack`: the model and a workspace's templates, as one update for devices."""

from argparse import Namespace

from ocr_core.update import Update
from ocr_core.version import reader_version
from ocr_core.vision.model import model_files
from slipread.terminal import console, say
from store.places import write_atomically
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    options = Workspace.existing(arguments.workspace).options()
    write_atomically(arguments.output.absolute(), Update(model_files(), options).packed())
    say(console(), f"Written: {arguments.output} ({reader_version(options)})")
    return 0
