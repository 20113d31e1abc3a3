"""`slipread serve`: the one command of a working installation."""

from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor

from flows.runtime import Prefect
from flows.serving import Serving, announced
from ocr_core.workers.pool import warm_up
from review.server import desk_running
from slipread.running import check_cluster, log, stop_signal
from store.export import parquet
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    workspace, stop = Workspace.existing(arguments.workspace), stop_signal()
    workspace.options()  # a faulty template is refused now, not at the first scan
    check_cluster(arguments.scheduler)
    pool = arguments.workers, arguments.scheduler
    with (
        desk_running(workspace, arguments.port, log, reads_uploads=False) as desk,
        Prefect(workspace.folder, with_ui=True) as prefect,
    ):
        warm_up(1 if arguments.scheduler else arguments.workers)
        from flows.deployments import Deployments
        from flows.unattended import Unattended

        parquet.export(workspace, restore=True)
        prefect.wait()
        deployments = Deployments(workspace, prefect.is_users_own, *pool)
        serving = Serving(desk, None if prefect.is_users_own else prefect.api)
        with announced(workspace.folder, serving), deployments.served():
            log(f"Prefect: {prefect.address}")
            if not prefect.is_users_own:
                log(f"Its password is in {prefect.password_file}")
            log(f"Deployments: {', '.join(deployments.names)}")
            _log_duties(workspace)
            work = Unattended(workspace, prefect, deployments, *pool)
            # Off the main thread, where Prefect would take SIGTERM for itself and abort the flow.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(work.run, stop).result()
    log("Stopped.")
    return 0


def _log_duties(workspace: Workspace) -> None:
    night = workspace.settings.night
    when = f"{night.at:%H:%M} {night.zone}" if workspace.settings.has_night_work else None
    log(f"Nights: {when or 'none; set entries under [night]'}")
    log(f"Watching: {', '.join(workspace.watched) or 'nothing; set sources under [watch]'}")
