"""The flows as Prefect deployments, with the runner that executes what Prefect starts."""

import asyncio
import hashlib
import os
import re
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from threading import Event, Thread
from typing import Any

from prefect import get_client
from prefect.client.schemas.filters import (
    DeploymentFilter,
    DeploymentFilterId,
    FlowRunFilter,
)
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.schedules import Cron, Schedule
from prefect.types.entrypoint import EntrypointType

from flows.caller import log
from flows.ingest import ingest
from flows.match import match
from flows.night import described
from flows.reconcile import reconcile
from flows.reprocess import reprocess
from ocr_core.version import VERSION
from schemas.settings import NightSettings
from store.workspace import Workspace

_FLOWS = (ingest, reconcile, reprocess, match)
_QUERY_SECONDS, _PAUSE_AFTER_FAILURE, _STOP_CHECK_SECONDS = 2, 15, 0.2
_LATE_AFTER = timedelta(minutes=15)


def _name_among_others(workspace: Workspace) -> str:
    """Name the deployments on a shared server, where no workspace may take another's runs."""
    place = os.fsencode(f"{socket.gethostname()}:{workspace.folder.resolve()}")
    words = re.findall(r"[A-Za-z0-9]+", workspace.folder.name)
    return "-".join([*words, hashlib.sha256(place).hexdigest()[:6]])


def night_schedule(night: NightSettings) -> Schedule:
    cron = f"{night.at.minute} {night.at.hour} * * * {night.at.second or ''}".strip()
    return Cron(cron, timezone=night.zone, parameters={"night": True}, slug="night")


class Deployments:
    def __init__(
        self, workspace: Workspace, on_shared_server: bool, workers: int, scheduler: str | None
    ) -> None:
        self._workspace = workspace
        self._name = _name_among_others(workspace) if on_shared_server else "local"
        self.names = [f"{flow.name}/{self._name}" for flow in _FLOWS]
        self._pool = {"workers": workers, "scheduler": scheduler}

    @contextmanager
    def served(self) -> Iterator[None]:
        """Register the deployments, and execute their runs for the length of the block."""
        stop = Event()
        thread = Thread(target=self._keep_running, args=(asyncio.run(self._registered()), stop))
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def sees_to_night(self, time: datetime, moment: datetime) -> bool:
        """Whether the night of `time` is the schedule's: it is about to run, or was paused."""
        with get_client(sync_client=True) as client:
            try:
                deployment = client.read_deployment_by_name(f"{reconcile.name}/{self._name}")
            except ObjectNotFound:
                return False
            if deployment.paused or not all(one.active for one in deployment.schedules):
                return True
            runs = client.read_flow_runs(
                deployment_filter=DeploymentFilter(id=DeploymentFilterId(any_=[deployment.id])),
                flow_run_filter=FlowRunFilter.model_validate(
                    {"expected_start_time": {"after_": time, "before_": moment}}
                ),
            )
        is_coming = any(
            run.auto_scheduled and run.state and not run.state.is_final() for run in runs
        )
        return is_coming and moment - time < _LATE_AFTER

    async def _registered(self) -> Runner:
        # One at a time, since they would only wait for each other's lock.
        runner = Runner(f"slipread-{self._name}", query_seconds=_QUERY_SECONDS, limit=1)
        night = self._workspace.settings.night
        for flow in _FLOWS:
            parameters: dict[str, Any] = {"workspace": str(self._workspace.folder)}
            is_nightly = flow is reconcile and self._workspace.settings.has_night_work
            await runner.aadd_flow(
                flow,
                self._name,
                schedules=[night_schedule(night)] if is_nightly else [],
                parameters=parameters | (self._pool if flow in (ingest, reprocess) else {}),
                version=VERSION,
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
        return runner

    def _keep_running(self, first: Runner, stop: Event) -> None:
        """Run a runner until `stop` is set. It gives up on a server that is long gone."""
        runners = [first]

        async def run() -> None:
            runner = runners.pop() if runners else await self._registered()
            running = asyncio.create_task(runner.start())
            while not (running.done() or (stop.is_set() and runner.started)):
                await asyncio.sleep(_STOP_CHECK_SECONDS)
            if not running.done():
                await runner.astop()
            await running

        while not stop.is_set() or runners:
            try:
                asyncio.run(run())
            except Exception as error:
                if not stop.is_set():
                    log(f"Prefect's runner failed, and will start again: {described(error)}")
            stop.wait(_PAUSE_AFTER_FAILURE)
