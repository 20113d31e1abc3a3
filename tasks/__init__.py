"""Prefect tasks: thin wrappers, with no image work and no SQL."""

from typing import Any, Generic, TypeVar

from prefect import State, task
from prefect.cache_policies import NO_CACHE

from store.ledger.database import StorageError
from store.storage import AccessDeniedError

T = TypeVar("T")
_RETRY_SECONDS = [2.0, 8.0]


def _may_pass(task: object, task_run: object, state: State[Any]) -> bool:
    """Whether the ledger, a source or the storage was out of reach, and so no file is to blame."""
    error = state.result(raise_on_failure=False)
    return isinstance(error, StorageError) and not isinstance(error, AccessDeniedError)


# Pixels and users' text must never be hashed or stored by Prefect. A step must bear repeating.
step = task(
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=len(_RETRY_SECONDS),
    retry_delay_seconds=_RETRY_SECONDS,
    retry_condition_fn=_may_pass,
)


class Parcel(Generic[T]):
    """A wrapper that Prefect and Dask do not look into.

    Prefect keeps results, so it can be emptied.
    """

    def __init__(self, content: T) -> None:
        self.content = content

    def emptied(self) -> T:
        content = self.content
        del self.content
        return content
