"""Planners and their logins. Only hashes are kept, of passwords and of tokens."""

import hashlib
import secrets
from contextlib import suppress
from datetime import timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import delete, insert, select, update

from ocr_core.errors import UsageError
from store.ledger.database import Ledger, now
from store.ledger.tables import logins, planners

SHORTEST_PASSWORD = 10
_hasher = PasswordHasher()


def canonical(name: str) -> str:
    return " ".join(name.casefold().split())


def checked_name(name: str) -> str:
    name = canonical(name)
    if not 0 < len(name) <= 80 or not name.isprintable():
        raise UsageError(name, "this cannot be a name", "Use 1 to 80 ordinary characters.")
    return name


def _hashed(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        remedy = f"Use at least {SHORTEST_PASSWORD} characters."
        raise UsageError("the password", "the password is too short", remedy)
    return _hasher.hash(password)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _unknown(name: str) -> UsageError:
    return UsageError(name, "there is no such account", "See `slipread account list`.")


def names(ledger: Ledger) -> list[str]:
    with ledger.reading() as connection:
        return list(connection.scalars(select(planners.c.name).order_by(planners.c.name)))


def add(ledger: Ledger, name: str, password: str, only_first: bool = False) -> None:
    name, hashed = checked_name(name), _hashed(password)
    with ledger.writing() as connection:
        taken = select(planners.c.name)
        if connection.scalar(taken if only_first else taken.filter_by(name=name)):
            raise UsageError(name, "the account exists", "Use `slipread account password`.")
        connection.execute(insert(planners).values(name=name, password_hash=hashed))


def set_password(ledger: Ledger, name: str, password: str) -> None:
    changed = (
        update(planners).filter_by(name=canonical(name)).values(password_hash=_hashed(password))
    )
    with ledger.writing() as connection:
        if not connection.execute(changed).rowcount:
            raise _unknown(name)
        connection.execute(delete(logins).filter_by(planner=canonical(name)))


def remove(ledger: Ledger, name: str) -> None:
    with ledger.writing() as connection:
        if not connection.execute(delete(planners).filter_by(name=canonical(name))).rowcount:
            raise _unknown(name)
        connection.execute(delete(logins).filter_by(planner=canonical(name)))


@cache
def _decoy() -> str:
    """Return a hash to check against, so that an unknown name takes as long as a wrong password."""
    return _hasher.hash(secrets.token_urlsafe())


def log_in(ledger: Ledger, name: str, password: str, lasting: timedelta) -> str | None:
    """Check a password, and return the new login's token if it is right."""
    name = canonical(name) if name.isprintable() else ""
    with ledger.reading() as connection:
        known = connection.scalar(select(planners.c.password_hash).filter_by(name=name))
    with suppress(VerificationError):
        _hasher.verify(known or _decoy(), password)
        token = secrets.token_urlsafe(32)
        row = {"token_hash": digest(token), "planner": name, "expires_at": now() + lasting}
        with ledger.writing() as connection:
            connection.execute(delete(logins).where(logins.c.expires_at < now()))
            connection.execute(insert(logins), row)
        return token
    return None


def planner_of(ledger: Ledger, token: str) -> str | None:
    live = select(logins.c.planner).filter_by(token_hash=digest(token))
    with ledger.reading() as connection:
        planner: str | None = connection.scalar(live.where(logins.c.expires_at > now()))
    return planner


def log_out(ledger: Ledger, token: str) -> None:
    with ledger.writing() as connection:
        connection.execute(delete(logins).filter_by(token_hash=digest(token)))
