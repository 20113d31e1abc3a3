"""Prefect's REST API, as its UI uses it."""

import os
from http import HTTPStatus

import httpx

from tests.support import wait_for

_ENDED = {"COMPLETED", "FAILED", "CRASHED", "CANCELLED"}
_PAUSE = 0.5  # seconds; asked more often, the server has little time for the run
_CLIENT = httpx.Client(
    timeout=120, trust_env=False, limits=httpx.Limits(max_keepalive_connections=0)
)


class Api:
    def __init__(self, address=None, password=None):
        self._address = address or os.environ["PREFECT_API_URL"]
        self._auth = tuple((password or os.environ["PREFECT_API_AUTH_STRING"]).split(":"))

    def _ask(self, method, path, **how):
        def answered():
            answer = _CLIENT.request(method, self._address + path, auth=self._auth, **how)
            # Prefect's word for "ask again", when two writes to its SQLite meet.
            return answer.status_code != HTTPStatus.SERVICE_UNAVAILABLE and answer

        return wait_for(answered, every=_PAUSE).raise_for_status().json()

    def get(self, path):
        return self._ask("GET", path)

    def post(self, path, **body):
        return self._ask("POST", path, json=body)

    def runs(self, workspace):
        """Those that have begun, in order."""
        runs = self.post("/flow_runs/filter", sort="START_TIME_ASC")
        folder = str(workspace.folder)
        return [r for r in runs if r["start_time"] and r["parameters"].get("workspace") == folder]

    def tasks(self, run, until):
        """A run's tasks in order, or nothing while the server still records them up to `until`."""
        of_run = {"id": {"any_": [run["id"]]}}
        tasks = self.post("/task_runs/filter", flow_runs=of_run, sort="EXPECTED_START_TIME_ASC")
        tasks = [task | {"name": task["name"].rpartition("-")[0]} for task in tasks]
        is_whole = all(task["state_type"] in _ENDED for task in tasks)
        return tasks if is_whole and tasks and tasks[-1]["name"] == until else []

    def summary(self, run):
        wanted = {"flow_run_id": {"any_": [run["id"]]}, "type": {"any_": ["markdown"]}}
        [artifact] = self.post("/artifacts/filter", artifacts=wanted)
        return artifact["data"]

    def ended(self, run):
        wait_for(lambda: self.get(f"/flow_runs/{run['id']}")["state_type"] in _ENDED, every=_PAUSE)
        return self.get(f"/flow_runs/{run['id']}")

    def start(self, deployment, **parameters):
        """Start a run of a deployment, and return it once it has ended."""
        number = self.get(f"/deployments/name/{deployment}")["id"]
        return self.ended(
            self.post(f"/deployments/{number}/create_flow_run", parameters=parameters)
        )
