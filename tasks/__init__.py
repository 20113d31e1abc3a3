"""Prefect tasks: thin wrappers, with no image work and no SQL."""

from prefect import task
from prefect.cache_policies import NO_CACHE

# Pixels and users' text must never be hashed or stored by Prefect.
step = task(cache_policy=NO_CACHE, persist_result=False)
