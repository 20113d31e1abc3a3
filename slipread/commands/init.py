"""`slipread init`: a workspace with commented settings."""

from argparse import Namespace
from importlib.resources import files

from slipread.terminal import console, say
from store.storage import write_atomically
from store.workspace import SETTINGS, Workspace


def run(arguments: Namespace) -> int:
    workspace, out = Workspace(arguments.workspace), console()
    if workspace.settings_file.exists():
        say(out, f"{workspace.settings_file} exists, and is left as it is.")
        return 0
    write_atomically(workspace.settings_file, (files("schemas") / SETTINGS).read_bytes())
    for name in ("inbox", "entries", "templates"):
        (workspace.folder / name).mkdir(exist_ok=True)
    say(out, f"Settings: {workspace.settings_file}")
    say(out, f"Put scans in {workspace.folder / 'inbox'}, and run `slipread serve`.")
    return 0
