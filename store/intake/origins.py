"""A file's tags, and the archive or mail in which it came."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import Connection, Select, insert, select

from store.intake.tables import file_tags, members
from store.ledger.database import chunks

Tag = tuple[str, str]  # a key and its value


@dataclass(frozen=True)
class Origin:
    container: str | None = None
    sender: str | None = None
    subject: str | None = None


def origins_of(ledger: Connection, hashes: Iterable[str]) -> dict[str, Origin]:
    """Return the first container that each file came in. A file that came in none is left out."""
    latest_first = select(members).order_by(members.c.seen_at.desc(), members.c.source.desc())
    return {
        row.sha256: Origin(row.container, row.sender, row.subject)
        for some in chunks(set(hashes))
        for row in ledger.execute(latest_first.where(members.c.sha256.in_(some)))
    }


def members_of(ledger: Connection, container_sha256: str) -> list[str]:
    """Return the hashes of the files that came in an archive or a mail, by their names' order."""
    query = select(members.c.sha256).filter_by(container_sha256=container_sha256)
    return list(dict.fromkeys(ledger.scalars(query.order_by(members.c.source))))


def tags_of(ledger: Connection, hashes: Iterable[str]) -> dict[str, list[Tag]]:
    """Return each file's tags, sorted. A key may have several values, and a file may have none."""
    found = defaultdict(list)
    for some in chunks(set(hashes)):
        query = select(file_tags).where(file_tags.c.sha256.in_(some))
        for sha256, key, value in sorted(map(tuple, ledger.execute(query))):
            found[sha256].append((key, value))
    return dict(found)


def tagged(key: str, value: str) -> Select[str]:
    """Return a query for the hashes of the files that have this tag."""
    return select(file_tags.c.sha256).filter_by(key=key, value=value)


def add_tags(ledger: Connection, tags: Iterable[tuple[str, Tag]]) -> set[str]:
    """Give files tags, and return the hashes of those that gained one."""
    new = set(tags)
    had = tags_of(ledger, (sha256 for sha256, _ in new))
    rows = [
        {"sha256": sha256, "key": tag[0], "value": tag[1]}
        for sha256, tag in new
        if tag not in had.get(sha256, ())
    ]
    if rows:
        ledger.execute(insert(file_tags), rows)
    return {row["sha256"] for row in rows}
