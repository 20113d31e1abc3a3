"""`slipread account`: who may use the review desk."""

import sys
from argparse import Namespace
from getpass import getpass

from ocr_core.errors import UsageError
from slipread.terminal import console, say
from store.access import accounts
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    ledger, out = Workspace.existing(arguments.workspace).ledger, console()
    action, name = arguments.action, arguments.name
    if action == "list":
        for known in accounts.names(ledger):
            say(out, known)
    elif not name:
        raise UsageError(f"account {action}", "the name is missing", "Put it after the action.")
    elif action == "remove":
        accounts.remove(ledger, name)
        say(out, f"{name} is removed, and logged out.")
    else:
        (accounts.add if action == "add" else accounts.set_password)(ledger, name, _password())
        say(out, f"{name} can log in with that password.")
    return 0


def _password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass("Password: ")
    if password != getpass("Again: "):
        raise UsageError("the password", "the two differ", "Try again.")
    return password
