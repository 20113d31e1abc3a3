"""`slipread token`: which programs may use the HTTP interface."""

from argparse import Namespace

from ocr_core.errors import UsageError
from slipread.terminal import console, say, warn
from store.access import tokens
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    ledger, action, name = (
        Workspace.existing(arguments.workspace).ledger,
        arguments.action,
        arguments.name,
    )
    if action == "list":
        for known in tokens.names(ledger):
            say(console(), known)
    elif not name:
        raise UsageError(f"token {action}", "the name is missing", "Put it after the action.")
    elif action == "remove":
        tokens.remove(ledger, name)
        say(console(), f"The token {name} no longer works.")
    else:
        print(tokens.add(ledger, name))
        warn("Keep this token now: only its hash is stored.")
    return 0
