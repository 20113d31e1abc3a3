"""`slipread export deliveries`: what is billed, as a batch for invoicing or as a list."""

from argparse import Namespace

from slipread.terminal import console, counted, say
from store.billing import batches, bills
from store.billing.batch_files import writer_for
from store.export import parquet
from store.intake.sources import absolute
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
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
