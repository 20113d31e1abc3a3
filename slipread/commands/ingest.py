"""`slipread ingest`: the main job."""

from argparse import Namespace

from ocr_core.workers.pool import warm_up


def run(arguments: Namespace) -> int:
    # On the core that the import leaves idle. Even beside a cluster, one counts each file's pages.
    warm_up(1 if arguments.scheduler else min(arguments.workers, 2))
    from slipread.ingesting import ingest

    return ingest(arguments)
