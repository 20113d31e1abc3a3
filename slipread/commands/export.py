"""`slipread export`: deliveries for invoicing, receipts for the accountant, and plates."""

from argparse import Namespace

from ocr_core.errors import RefusedError, UsageError
from ocr_core.reading import Status
from ocr_core.values.locale import Locale
from slipread.terminal import console, counted, say, warn_of_some
from store.billing import batches, bills
from store.billing.batch_files import writer_for
from store.export import parquet
from store.export.plates import save_plates
from store.export.receipt_files import check_format, save_receipts
from store.export.receipts import Attention
from store.export.selection import Selection
from store.intake.sources import absolute
from store.workspace import Workspace

_FLAGS = {
    "deliveries": {"new": "--new", "batch": "--batch"},
    "receipts": {"since": "--since", "until": "--until", "tags": "--tag", "locale": "--locale"},
    "plates": {"locale": "--locale"},
}


def run(arguments: Namespace) -> int:
    for what, flags in _FLAGS.items():
        for name, flag in flags.items():
            if name not in _FLAGS[arguments.what] and getattr(arguments, name):
                raise UsageError(flag, f"it is a flag of `export {what}`", "Leave it out.")
    writers = {"deliveries": _deliveries, "receipts": _receipts, "plates": _plates}
    return writers[arguments.what](arguments)


def _plates(arguments: Namespace) -> int:
    address, out = absolute(arguments.output), console()
    locale = Locale.named(arguments.locale) if arguments.locale else None
    plates = save_plates(Workspace.existing(arguments.workspace), address, locale)
    say(out, f"{counted(len(plates), 'plate')}: {address}")
    if waiting := sum(plate["status"] == Status.REVIEW for plate in plates):
        say(
            out,
            f"{counted(waiting, 'waits', 'wait')} for review; see the column `status`.",
            "yellow",
        )
    return 0


def _receipts(arguments: Namespace) -> int:
    address, out = absolute(arguments.output), console()
    check_format(address)
    selection = Selection(arguments.since, arguments.until, tuple(arguments.tags))
    locale = Locale.named(arguments.locale) if arguments.locale else None
    books, written = save_receipts(
        Workspace.existing(arguments.workspace), selection, address, locale
    )
    say(out, f"{counted(len(books.receipts), 'receipt')}: {', '.join(written)}")
    for what in Attention:
        if count := len(books.needing(what)):
            say(out, f"{count:,} {what.replace('_', ' ')}", "yellow")
    lost = books.needing(Attention.NO_ORIGINAL)
    warn_of_some([f"{row['source']}: {row['message']}" for row in lost], "the export")
    return RefusedError.exit_code if lost else 0


def _deliveries(arguments: Namespace) -> int:
    address, out = absolute(arguments.output), console()
    writer_for(address)  # a wrong format is refused before a batch is made
    workspace = Workspace.existing(arguments.workspace)
    if arguments.new:
        _hand_over(workspace, address)
    elif arguments.batch:
        say(out, batches.write_again(workspace, arguments.batch, address))
    else:
        count = batches.write_all(workspace, address).changes.total()
        say(out, f"{counted(count, 'delivery is', 'deliveries are')} billed: {address}")
        say(out, "This is no batch. To hand over to invoicing, add --new.")
    parquet.export(workspace, restore=True)
    return 0


def _hand_over(workspace: Workspace, address: str) -> None:
    written, out = batches.hand_over(workspace, lambda _: address), console()
    for one in written:
        say(out, str(one) + " (from a run that was interrupted)" * (one.address != address))
    with workspace.ledger.reading() as ledger:
        latest, waiting = bills.latest_batch(ledger), bills.pending_count(ledger)
    if not any(one.address == address for one in written):
        # An older batch that stayed under this name would be imported twice.
        batches.write_rows(address, [])
        say(out, f"Nothing is new, so {address} has only the headings.")
        if latest:
            say(out, f"To write the latest batch again, give --batch {latest}.")
    elif waiting:
        say(out, f"{counted(waiting, 'later change waits', 'later changes wait')} for the next.")
