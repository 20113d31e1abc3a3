"""`slipread expenses`: a workspace's receipts by month, merchant and category."""

from argparse import Namespace

from rich.bar import Bar
from rich.table import Column, Table

from ocr_core.errors import UsageError
from slipread.terminal import console, plain, say
from store.export.expense_files import WRITERS
from store.export.expenses import HEADINGS, Sum, gather
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    output = arguments.output
    if output and output.suffix.lower() not in WRITERS:
        raise UsageError(str(output), "this kind cannot be written", "Use .csv, .xlsx or .html.")
    workspace = Workspace.existing(arguments.workspace)
    expenses, out = gather(workspace), console()
    tables = {name: expenses.by(name) for name in arguments.by or HEADINGS}
    for heading, sums in tables.items() if expenses.spent else ():
        out.print(_table(heading, sums), "")
    for note in ["No receipt has been accepted yet."] * (not expenses.spent) + expenses.notes:
        say(out, note)
    if "category" in tables and not workspace.settings.categories:
        rules = f"rules under [categories] in {workspace.settings_file}"
        say(out, f"Categories are the trades of known brands, unless you give {rules}")
    if output:
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_bytes(WRITERS[output.suffix.lower()](tables, expenses.notes))
        say(out, f"Written: {output}")
    return 0


def _table(heading: str, sums: list[Sum]) -> Table:
    numbers = (Column(name, justify="right", no_wrap=True) for name in ("receipts", "total"))
    table = Table(heading, *numbers, "", "", box=None, header_style="dim", pad_edge=False)
    for row in sums:
        cells = map(plain, (row.name, row.receipts, f"{row.total:,}", row.currency))
        table.add_row(*cells, Bar(1, 0, row.share, width=24, color="blue"))
    return table
