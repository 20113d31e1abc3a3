"""`slipread review`: the planners' desk, without Prefect."""

from argparse import Namespace

from review.server import desk_running
from slipread.running import log, stop_signal
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    workspace, stop = Workspace.existing(arguments.workspace), stop_signal()
    with desk_running(workspace, arguments.port, log, reads_uploads=True):
        stop.wait()
    return 0
