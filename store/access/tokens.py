"""The bearer tokens of other programs. Only their hashes are kept."""

import secrets

from sqlalchemy import delete, insert, select

from ocr_core.errors import UsageError
from store.access.accounts import canonical, checked_name, digest
from store.ledger.database import Ledger, now
from store.ledger.tables import tokens


def names(ledger: Ledger) -> list[str]:
    with ledger.reading() as connection:
        return list(connection.scalars(select(tokens.c.name).order_by(tokens.c.name)))


def add(ledger: Ledger, name: str) -> str:
    """Make a token, and return it. Its prefix lets a scanner for leaked secrets know it."""
    name, token = checked_name(name), f"slipread_{secrets.token_urlsafe(32)}"
    with ledger.writing() as connection:
        if connection.scalar(select(tokens.c.name).filter_by(name=name)):
            raise UsageError(name, "the token exists", "Remove it first, or take another name.")
        row = {"name": name, "token_hash": digest(token), "made_at": now()}
        connection.execute(insert(tokens), row)
    return token


def remove(ledger: Ledger, name: str) -> None:
    with ledger.writing() as connection:
        if not connection.execute(delete(tokens).filter_by(name=canonical(name))).rowcount:
            raise UsageError(name, "there is no such token", "See `slipread token list`.")


def name_of(ledger: Ledger, token: str) -> str | None:
    with ledger.reading() as connection:
        name: str | None = connection.scalar(
            select(tokens.c.name).filter_by(token_hash=digest(token))
        )
    return name
