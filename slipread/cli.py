"""The command line. A command's module, and all that it needs, is imported only when it is run."""

import argparse
import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from ocr_core.errors import SlipreadError
from ocr_core.reading import Kind
from ocr_core.version import VERSION

_EXIT_CODES = """exit codes: 0 done, 1 slipread's own fault, 2 wrong call or settings,
3 done but some files or rows were refused, 4 (verify) not confirmed"""


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


_SHARED: dict[str, dict[str, object]] = {
    "--json": {"action": "store_true", "help": "print JSON, a line a document"},
    "--kind": {"choices": ["auto", *map(str, Kind)], "default": "auto", "help": "default: auto"},
    "--locale": {"help": "such as de_DE or en_US; settles dates and numbers that could be either"},
    "--templates": {
        "action": "append",
        "default": [],
        "metavar": "DIR",
        "help": "a folder of your own TOML templates",
    },
    "--workers": {
        "type": _positive,
        "default": _cores(),
        "metavar": "N",
        "help": "default: all cores",
    },
    "--workspace": {
        "type": Path,
        "default": Path("workspace"),
        "metavar": "DIR",
        "help": "default: ./workspace",
    },
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="slipread", description="Read fuel tickets and receipts.", epilog=_EXIT_CODES
    )
    parser.add_argument("--version", action="version", version=f"slipread {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *shared: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=summary, epilog=_EXIT_CODES, allow_abbrev=False
        )
        for flag in shared:
            added.add_argument(flag, **_SHARED[flag])  # type: ignore[arg-type]
        return added

    read = command(
        "read",
        "read pictures and print their fields",
        "--json",
        "--kind",
        "--locale",
        "--templates",
        "--workers",
    )
    read.add_argument("paths", nargs="+", metavar="PATH", help="a picture, a PDF or a folder")
    read.add_argument("--allow", metavar="CHARS", help="with --kind line: the only characters")
    read.add_argument(
        "--explain", action="store_true", help="show each row's template, and draw the stages"
    )
    read.add_argument(
        "--pictures",
        type=Path,
        default=Path("explained"),
        metavar="DIR",
        help="where --explain draws; default: ./explained",
    )

    verify = command(
        "verify", "check a driver's entry against a ticket", "--json", "--locale", "--templates"
    )
    verify.add_argument("image", metavar="IMAGE")
    verify.add_argument("--volume", required=True, metavar="N", help="what the driver entered")

    ingest = command(
        "ingest",
        "read folders into a workspace: ledger, Parquet and queue",
        "--workspace",
        "--locale",
        "--kind",
        "--workers",
    )
    ingest.add_argument(
        "sources", nargs="+", metavar="SOURCE", help="a file, a folder or s3://bucket/folder"
    )

    reconcile = command(
        "reconcile", "pair drivers' entries with a workspace's tickets", "--workspace", "--locale"
    )
    reconcile.add_argument(
        "entries",
        nargs="+",
        metavar="ENTRIES",
        help="CSV, xlsx or Parquet: a file, a folder or s3://",
    )

    replica = command(
        "replica",
        "draw a clean copy of a slip, or write a searchable PDF",
        "--kind",
        "--locale",
        "--templates",
    )
    replica.add_argument("image", metavar="IMAGE")
    replica.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help=".png, .html or .pdf"
    )

    expenses = command("expenses", "sum a workspace's receipts", "--workspace")
    expenses.add_argument(
        "--by", nargs="+", choices=["month", "merchant", "category"], help="default: each in turn"
    )
    expenses.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv, .xlsx, or .html with charts"
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    # Pages are read in parallel, so threads inside numpy would only compete with each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return int(importlib.import_module(f"slipread.commands.{arguments.command}").run(arguments))
    except SlipreadError as error:
        return _fail(str(error), error.exit_code)
    except KeyboardInterrupt:
        return _fail("interrupted. What was finished is kept; run it again to go on.", 130)
    except BrokenPipeError:  # as under `head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        cause = f"{error.filename or 'a file'}: {error.strerror or error}"
        return _fail(f"{cause}. Check the path, its permissions and the free space.", 2)
    except Exception as error:
        if os.environ.get("SLIPREAD_DEBUG"):
            traceback.print_exc()
        return _fail(f"{type(error).__name__}: {error}. Set SLIPREAD_DEBUG=1 to see where.", 1)


def _fail(message: str, code: int) -> int:
    print(f"slipread: {message}", file=sys.stderr)
    return code
