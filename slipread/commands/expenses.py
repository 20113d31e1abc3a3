"""`slipread expenses`: a workspace's receipts by month, merchant, category, tag and item."""

from argparse import Namespace
from pathlib import PurePosixPath

from rich.bar import Bar
from rich.table import Column, Table

from ocr_core.errors import UsageError
from slipread.terminal import console, plain, say
from store.export.expense_files import WRITERS
from store.export.expenses import HEADINGS, Sum, gather
from store.export.selection import Selection
from store.intake.sources import absolute
from store.storage import write_at
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    output = arguments.output
    suffix = PurePosixPath(output or "").suffix.lower()
    if output and suffix not in WRITERS:
        raise UsageError(output, "this kind cannot be written", "Use .csv, .xlsx or .html.")
    workspace = Workspace.existing(arguments.workspace)
    selection = Selection(arguments.since, arguments.until, tuple(arguments.tags))
    expenses, out = gather(workspace, selection), console()
    tables = expenses.tables(arguments.by or HEADINGS)
    for heading, sums in tables.items() if expenses.spent else ():
        out.print(_table(heading, sums), "")
    none = (
        "No receipt has been accepted yet."
        if selection == Selection()
        else "No accepted receipt fits."
    )
    for note in [none] * (not expenses.spent) + expenses.notes:
        say(out, note)
    if "category" in tables and not workspace.settings.categories:
        rules = f"rules under [categories] in {workspace.settings_file}"
        say(out, f"Categories are the trades of known brands, unless you give {rules}")
    if output:
        write_at(absolute(output), WRITERS[suffix](tables, expenses.notes))
        say(out, f"Written: {output}")
    return 0


def _table(heading: str, sums: list[Sum]) -> Table:
    numbers = (Column(name, justify="right", no_wrap=True) for name in ("receipts", "total"))
    table = Table(
        Column(plain(heading)), *numbers, "", "", box=None, header_style="dim", pad_edge=False
    )
    for row in sums:
        cells = map(plain, (row.name, row.receipts, f"{row.total:,}", row.currency or "unknown"))
        table.add_row(*cells, Bar(1, 0, row.share, width=24, color="blue"))
    return table
