"""Prefect flows."""

import os

from flows.own_server import NO_REPORTING

os.environ.update(NO_REPORTING)  # Prefect reads these as it is imported
