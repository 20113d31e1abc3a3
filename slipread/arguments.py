"""The commands and their flags."""

import argparse
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from ocr_core.reading import Kind, Status
from ocr_core.version import VERSION
from ocr_core.workers.cores import usable_cores

_EXIT_CODES = """exit codes: 0 done, 1 slipread's own fault, 2 wrong call, settings or storage,
3 done but some files or rows were refused, 4 (verify) not confirmed"""
_GROUPINGS = ("month", "merchant", "category", "item", "tag")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def _above_zero(most: float, text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= most:
            return float(text)
    raise argparse.ArgumentTypeError(f"'{text}' is not a number above 0 and at most {most:g}")


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"'{text}' is not a port from 0 to 65535")
    return int(text)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a date like 2026-01-31") from None


def _tag(text: str) -> tuple[str, str]:
    key, _, value = (part.strip() for part in text.partition("="))
    if not (key and value and text.isprintable()):
        raise argparse.ArgumentTypeError(f"'{text}' is not a tag like driver=D7")
    return key, value


def _grouping(text: str) -> str:
    if text not in _GROUPINGS and not (text.startswith("tag:") and text[4:]):
        raise argparse.ArgumentTypeError(f"'{text}' is none of {', '.join(_GROUPINGS)} or tag:KEY")
    return text


class _OneOf(list[Any]):
    """Flags that exclude each other, of which one must be given."""


def _flag(names: str, says: str, metavar: str | None = None, **more: Any) -> tuple[list[str], Any]:
    return names.split(), {"help": says, **({"metavar": metavar} if metavar else {}), **more}


def _switch(name: str, says: str) -> tuple[list[str], Any]:
    return _flag(name, says, action="store_true")


_KINDS = [kind.value for kind in Kind]
_JSON = _switch("--json", "print JSON")
_KIND = _flag("--kind", "default: auto", choices=["auto", *_KINDS], default="auto")
_LOCALE = _flag("--locale", "such as de_DE; settles dates and numbers that could be either")
_TEMPLATES = _flag("--templates", "your own TOML templates", "DIR", action="append", default=[])
_WORKERS = _flag("--workers", "default: all cores", "N", type=_positive, default=usable_cores())
_SCHEDULER = _flag("--scheduler", "read on this Dask cluster", "ADDRESS")
_WORKSPACE = _flag("--workspace", "default: ./workspace", "DIR", type=Path, default="workspace")
_PORT = _flag("--port", "the review desk's; default: from the settings, 8700", "N", type=_port)
_MODEL = _flag("--model", "a model that `slipread train` made", "DIR", type=Path)
_SHARE, _MINUTES = partial(_above_zero, 1), partial(_above_zero, 100_000)
_TAGS = partial(_flag, "--tag", metavar="K=V", type=_tag, action="append", dest="tags", default=[])
_RECEIPTS = (
    _flag("--since", "only receipts dated on or after this day", "DATE", type=_day),
    _flag("--until", "only receipts dated on or before this day", "DATE", type=_day),
    _TAGS("only receipts with this tag; if repeated, with all of them"),
)
_IMAGE = _flag("image", "a picture or a PDF", "IMAGE")

_COMMANDS: dict[str, tuple[Any, ...]] = {
    "read": (
        "read pictures and print their fields",
        _flag("paths", "a picture, a PDF, a ZIP, a mail or a folder", "PATH", nargs="+"),
        *(_JSON, _KIND, _LOCALE, _TEMPLATES, _MODEL, _WORKERS),
        _flag("--allow", "with --kind line: the only characters", "CHARS"),
        _switch("--explain", "show each row's template, and draw the stages"),
        _flag("--pictures", "where; default: ./explained", "DIR", type=Path, default="explained"),
    ),
    "verify": (
        "check a driver's entry against a ticket",
        _flag("--volume", "what the driver entered", "N", required=True),
        *(_IMAGE, _JSON, _LOCALE, _TEMPLATES, _MODEL),
    ),
    "ingest": (
        "read folders into a workspace: ledger, Parquet and queue",
        _flag(
            "sources", "a picture, PDF, ZIP, mail, folder, s3:// or imaps://", "SOURCE", nargs="+"
        ),
        _TAGS("give the files this tag; may be repeated"),
        *(_WORKSPACE, _LOCALE, _KIND, _WORKERS, _SCHEDULER),
    ),
    "reconcile": (
        "pair drivers' entries with a workspace's tickets",
        _flag("entries", "CSV, workbook or Parquet: file, folder or s3://", "ENTRIES", nargs="+"),
        *(_WORKSPACE, _LOCALE),
    ),
    "match": (
        "pair a card statement's payments with a workspace's receipts",
        _flag(
            "statements", "CSV, workbook or camt.053: file, folder or s3://", "STATEMENT", nargs="+"
        ),
        *(_WORKSPACE, _LOCALE),
    ),
    "export": (
        "write deliveries for invoicing, receipts for the accountant, or a list of plates",
        _flag("what", "what to write", choices=["deliveries", "receipts", "plates"]),
        [
            _switch("--new", "hand over the next batch: what is new, corrected or withdrawn"),
            _flag("--batch", "write this batch again", "N", type=_positive),
        ],
        *_RECEIPTS,
        _flag(
            "--locale", "of receipts or plates in CSV: de_DE gives semicolons and decimal commas"
        ),
        _flag(
            "-o --output",
            ".csv, .xlsx, .parquet (deliveries) or .zip (receipts); may be on s3://",
            "FILE",
            required=True,
        ),
        _WORKSPACE,
    ),
    "forget": (
        "erase documents from a workspace for good",
        _OneOf(
            [
                _flag("--document", "by its id; may be repeated", "ID", action="append"),
                _flag("--source", "whose path or name fits, such as '*/D7/*'", "GLOB"),
                _TAGS("with this tag; if repeated, with all of them"),
                _flag("--before", "dated before this day", "DATE", type=_day),
            ]
        ),
        _switch("--dry-run", "only show what would be erased"),
        _switch("--yes", "do not ask"),
        _WORKSPACE,
    ),
    "reprocess": (
        "read an archive again with the present model and templates",
        _switch("--dry-run", "only show what would change"),
        _flag("--since", "only slips dated on or after this day", "DATE", type=_day),
        _flag("--until", "only slips dated on or before this day", "DATE", type=_day),
        _flag("--kind", "only this kind", choices=_KINDS),
        _flag("--status", "only this status", choices=[status.value for status in Status]),
        _switch("--outdated", "only what another program, model or templates read"),
        *(_WORKSPACE, _LOCALE, _WORKERS, _SCHEDULER),
    ),
    "init": ("make a workspace with commented settings", _WORKSPACE),
    "serve": (
        "watch the sources, reconcile each night, and serve the review desk",
        *(_WORKSPACE, _PORT, _WORKERS, _SCHEDULER),
    ),
    "status": ("show backlog, queue and the last night", _WORKSPACE, _JSON),
    "review": ("serve the review desk alone", _WORKSPACE, _PORT),
    "account": (
        "manage planners' accounts",
        _flag("action", "what to do", choices=["add", "password", "remove", "list"]),
        _flag("name", "the planner's name", "NAME", nargs="?"),
        _WORKSPACE,
    ),
    "token": (
        "manage the tokens with which programs use the HTTP interface",
        _flag("action", "what to do", choices=["add", "remove", "list"]),
        _flag("name", "the program's name", "NAME", nargs="?"),
        _WORKSPACE,
    ),
    "replica": (
        "draw a clean copy of a slip, or write a searchable PDF",
        _flag("-o --output", ".png, .html or .pdf", "OUT", type=Path, required=True),
        *(_IMAGE, _KIND, _LOCALE, _TEMPLATES, _MODEL),
    ),
    "expenses": (
        "sum a workspace's receipts",
        _flag(
            "--by",
            f"{', '.join(_GROUPINGS)} or tag:KEY; default: the first three",
            "WHAT",
            nargs="+",
            type=_grouping,
        ),
        *_RECEIPTS,
        _flag("-o --output", ".csv, .xlsx, or .html with charts", "OUT"),
        _WORKSPACE,
    ),
    "train": (
        "fine-tune the model on a workspace's labels, and use it if it is better",
        _flag("--steps", "default: 600, about six minutes", "N", type=_positive, default=600),
        _flag("--rate", "the learning rate; default: 0.0002", "R", type=_SHARE, default=2e-4),
        _WORKSPACE,
    ),
    "model": (
        "list a workspace's models, choose one, or go back to the one before",
        _flag("action", "what to do", choices=["list", "use", "back"]),
        _flag("name", "the model to use", "NAME", nargs="?"),
        _WORKSPACE,
    ),
    "evaluate": (
        "measure a model on labelled pages, and write a report",
        _flag("folder", "default: the workspace's reviewed pages", "FOLDER", nargs="?", type=Path),
        _flag("-o --output", "default: %(default)s", "OUT", type=Path, default="evaluation.html"),
        _flag("--accuracy", "to find a threshold for", "SHARE", type=_SHARE, default=0.999),
        *(_JSON, _WORKSPACE, _MODEL, _LOCALE, _TEMPLATES),
    ),
    "tune": (
        "search the recogniser's sizes and learning rate",
        _flag("--minutes", "default: 60", "N", type=_MINUTES, default=60),
        _flag("--steps", "of each trial; default: 500", "N", type=_positive, default=500),
        _WORKSPACE,
    ),
    "pack": (
        "write the model and a workspace's templates as one update for devices",
        _flag("-o --output", "the update file", "OUT", type=Path, required=True),
        _WORKSPACE,
    ),
}


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="slipread", description="Read fuel tickets, receipts and plates.", epilog=_EXIT_CODES
    )
    top.add_argument("--version", action="version", version=f"slipread {VERSION}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, *flags) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=summary, epilog=_EXIT_CODES, allow_abbrev=False
        )
        for flag in flags:
            is_choice = isinstance(flag, list)  # of flags that exclude each other
            required = isinstance(flag, _OneOf)
            group = (
                command.add_mutually_exclusive_group(required=required) if is_choice else command
            )
            for names, settings in flag if is_choice else [flag]:
                group.add_argument(*names, **settings)
    return top
