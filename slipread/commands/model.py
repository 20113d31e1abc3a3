"""`slipread model`: which of a workspace's models is in use."""

from argparse import Namespace

from ocr_core.errors import UsageError
from slipread.terminal import console, say
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    models, out = Workspace.existing(arguments.workspace).models, console()
    if (arguments.action == "use") != bool(arguments.name):
        remedy = "Run `slipread model use NAME`, `slipread model back` or `slipread model list`."
        raise UsageError(
            f"model {arguments.action}", "only `use` takes a name, and needs one", remedy
        )
    if arguments.action == "list":
        for name in models.names():
            say(out, name + "  (in use)" * (name == models.present_name))
        return 0
    if arguments.action == "use":
        models.use(arguments.name)
    else:
        models.go_back()
    say(out, f"{models.present_name} is now in use.")
    say(out, "To apply it to the archive, run: slipread reprocess --outdated")
    return 0
