"""Exports in a process of its own, which gives way to others: a page must not wait for Parquet."""

import os
import subprocess
import sys
from pathlib import Path

from store.ledger.database import StorageError

_NICENESS = 15


class Exporter:
    def __init__(self, workspace: Path) -> None:
        self._workspace = workspace
        self._process: subprocess.Popen[str] | None = None

    def export(self) -> None:
        if not self._process or self._process.poll() is not None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "store.export.exporter", self._workspace],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                process_group=0,  # Ctrl-C is for the command, which then lets it finish
            )
        assert self._process.stdout
        print(file=self._process.stdin, flush=True)
        if (answer := self._process.stdout.readline()) != "\n":
            cause = answer.strip().rstrip(".") or "the process that writes them has died"
            raise StorageError("the results", cause, "The ledger has lost nothing.")

    def close(self) -> None:
        if self._process:
            self._process.communicate()


def main() -> None:
    """Export once for each line of input, and answer with a line: empty, or what went wrong."""
    os.nice(_NICENESS)
    from store.export import parquet
    from store.workspace import Workspace

    workspace = Workspace(Path(sys.argv[1]))
    for _ in sys.stdin:
        try:
            parquet.export(workspace)
            print(flush=True)
        except Exception as error:
            print(" ".join(str(error).split()) or type(error).__name__, flush=True)


if __name__ == "__main__":
    main()
