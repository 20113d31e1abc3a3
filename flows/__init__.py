"""Prefect flows."""

from flows.runtime import stop_usage_reporting

stop_usage_reporting()
