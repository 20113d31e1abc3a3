"""`slipread forget`: erase documents from a workspace for good."""

import getpass
import os
from argparse import Namespace
from contextlib import suppress
from typing import Any

from sqlalchemy import Row

from ocr_core.errors import UsageError
from slipread.terminal import console, counted, say, warn
from store.forgetting import run as erasure
from store.forgetting.plan import Plan, Request
from store.storage import is_local
from store.workspace import Workspace

_SHOWN = 50  # documents, unless it is a dry run


def run(arguments: Namespace) -> int:
    workspace, out = Workspace.existing(arguments.workspace), console()
    ids = tuple(arguments.document or ())
    request = Request(ids, arguments.source or "", tuple(arguments.tags), arguments.before)
    if not arguments.dry_run and erasure.is_unfinished(workspace):
        with workspace.exclusively(warn):
            erasure.finish(workspace)
        say(out, "An erasure that was interrupted is now finished.")
    plan = erasure.planned(workspace, request)
    if unknown := erasure.unknown_among(workspace, ids):
        remedy = "Take its document_id from results/documents, or from the desk."
        raise UsageError(unknown[0], "there is no such document", remedy)
    if not (plan.documents or plan.files):
        say(out, "No document fits, so there is nothing to erase.")
        return 0
    _show(workspace, plan, None if arguments.dry_run else _SHOWN)
    if arguments.dry_run:
        say(out, "This is a dry run. Nothing was erased.")
        return 0
    if not (arguments.yes or _is_confirmed()):
        say(out, "Nothing was erased.")
        return 0
    with workspace.exclusively(warn):
        present = erasure.planned(workspace, request)
        if not (arguments.yes or _ids(present) <= _ids(plan)):
            cause = "more documents fit now than were shown, and nothing was erased"
            raise UsageError("forget", cause, "Run it again.")
        erasure.forget(workspace, request, present, _user())
    say(out, f"Erased: {_counts(present)}.", "bold")
    say(out, f"Logged: {workspace.results.address('erasures')}")
    return 0


def _ids(plan: Plan) -> set[str]:
    return {row.document_id for row in plan.documents} | plan.files


def _counts(plan: Plan) -> str:
    return f"{counted(len(plan.shown), 'document')} and {counted(len(plan.files), 'original')}"


def _line(row: Row[Any]) -> str:
    page = f", page {row.page}" if row.page else ""
    about = f"{row.date or 'no date':10}  {row.kind or row.status:7}"
    return f"  {row.document_id}  {about}  {row.source}{page}"


def _show(workspace: Workspace, plan: Plan, most: int | None) -> None:
    out = console()

    def listed(heading: str, lines: list[str]) -> None:
        for line in [heading, *lines[:most]] if lines else ():
            say(out, line)
        if most and lines[most:]:
            say(out, f"  and {len(lines) - most:,} more, which --dry-run lists")

    say(out, f"To be erased: {_counts(plan)}", "bold")
    listed(
        "Their text, fields, labels, cases and rows in the results go too.",
        [*map(_line, plan.shown)],
    )
    listed(
        "These originals stay, since other documents share them:", [f"  {s}" for s in plan.shared]
    )
    listed("These other copies of the same purchases stay, and count:", [*map(_line, plan.copies)])
    say(out, "It cannot reach:")
    for place in _out_of_reach(workspace):
        say(out, f"  {place}")


def _out_of_reach(workspace: Workspace) -> list[str]:
    is_on_s3 = not all(is_local(s.address()) for s in (workspace.originals, workspace.results))
    return [
        "the sources: delete the files there yourself. They are not taken in again",
        "backups, and exports or events that have left the workspace",
        "trained models, which may have learnt from these documents",
        "paths that Prefect's history and the logs of `serve` name",
        *["earlier versions of objects, if the bucket keeps them"] * is_on_s3,
        *["PostgreSQL's write-ahead log and replicas"] * workspace.ledger.is_shared,
        "drivers' entries, card payments and billed volumes, which keep their figures",
    ]


def _is_confirmed() -> bool:
    try:
        return input("Erase them for good? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        print()
        cause = "there is nobody to ask, and nothing was erased"
        raise UsageError("forget", cause, "Add --yes to erase without being asked.") from None


def _user() -> str:
    with suppress(KeyError, OSError):
        return os.environ.get("SUDO_USER") or getpass.getuser()
    return f"user {os.getuid()}"
