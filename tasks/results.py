"""Tasks that write what users see."""

from prefect import task
from prefect.cache_policies import NO_CACHE

from store import parquet
from store.workspace import Workspace


@task(cache_policy=NO_CACHE, persist_result=False)
def export(workspace: Workspace) -> None:
    parquet.export(workspace)
