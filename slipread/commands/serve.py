"""`slipread serve`: the one command of a working installation."""

from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor

from flows.runtime import Prefect
from ocr_core.workers.pool import warm_up
from review.server import desk_running
from slipread.running import check_cluster, log, stop_signal
from store.export import parquet
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    workspace, stop = Workspace.existing(arguments.workspace), stop_signal()
    settings = workspace.settings
    workspace.options()  # a faulty template is refused now, not at the first scan
    check_cluster(arguments.scheduler)
    with (
        desk_running(workspace, arguments.port, log, reads_uploads=False),
        Prefect(workspace.folder, with_ui=True) as prefect,
    ):
        prefect.wake()
        warm_up(1 if arguments.scheduler else arguments.workers)
        from flows.unattended import Unattended

        parquet.export(workspace, restore=True)
        prefect.wait()
        if not prefect.is_users_own:
            log(f"Prefect: {prefect.api.removesuffix('/api')}")
        night = f"{settings.night.at:%H:%M} {settings.night.zone}"
        log(f"Nights: {night if settings.night.has_work else 'none; set entries under [night]'}")
        sources = ", ".join(workspace.resolved(settings.watch.sources))
        log(f"Watching: {sources or 'nothing; set sources under [watch]'}")
        work = Unattended(workspace, prefect, arguments.workers, arguments.scheduler, log)
        # Off the main thread, where Prefect would take SIGTERM for itself and abort the flow.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(work.run, stop).result()
    log("Stopped.")
    return 0
