"""The command line. A command's module, and all that it needs, is imported only when it is run."""

import atexit
import gc
import importlib
from collections.abc import Sequence

from ocr_core.command import guarded
from slipread.arguments import parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    gc.set_threshold(50_000)  # by default, it keeps walking through all that Prefect has imported
    atexit.register(gc.freeze)  # and once more on the way out
    module = f"slipread.commands.{arguments.command}"
    return guarded(lambda: importlib.import_module(module).run(arguments))
