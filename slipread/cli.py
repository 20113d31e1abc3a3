"""The command line. A command's module, and all that it needs, is imported only when it is run."""

import importlib
from collections.abc import Sequence

from ocr_core.command import guarded
from slipread.arguments import parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    module = f"slipread.commands.{arguments.command}"
    return guarded(lambda: importlib.import_module(module).run(arguments))
