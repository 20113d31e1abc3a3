"""What every package declares its tables of the ledger with."""

from typing import Any

from sqlalchemy import Column, MetaData, String

metadata = MetaData()


def key(name: str, kind: Any = String, **more: Any) -> Column[Any]:
    return Column(name, kind, primary_key=True, **more)


def needed(name: str, kind: Any = String, **more: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **more)
