"""The kept originals: which are lost, and getting those back from their sources."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress

from sqlalchemy import func, select

from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.load.containers.unpacking import is_container, unpack
from store.intake.sources import list_sources
from store.intake.tables import members
from store.ledger.tables import sightings
from store.storage import Storage, is_local
from store.workspace import Workspace, original_name


class Inventory:
    """Tells which originals are there. On S3 it lists each folder once, and so must not be kept."""

    def __init__(self, originals: Storage) -> None:
        self._originals = originals
        self._folders: dict[str, set[str]] = {}

    def has(self, sha256: str) -> bool:
        if is_local(self._originals.address()):
            return self._originals.has(original_name(sha256))
        folder = original_name(sha256).partition("/")[0]
        if folder not in self._folders:
            self._folders[folder] = self._originals.names(folder)
        return sha256 in self._folders[folder]


def restore_lost(workspace: Workspace, hashes: Iterable[str]) -> None:
    """Copy each lost original again from a folder or bucket that still has it unchanged."""
    inventory = Inventory(workspace.originals)
    lost = {sha256 for sha256 in hashes if not inventory.has(sha256)}
    tried = set[str]()
    for sha256 in sorted(lost):
        for name in _places_of(workspace, sha256):
            if sha256 in lost and name not in tried:
                tried.add(name)
                for content in _contents_at(name):
                    if (found := hashlib.sha256(content).hexdigest()) in lost:
                        workspace.originals.write(original_name(found), content)
                        lost.remove(found)


def _places_of(workspace: Workspace, sha256: str) -> list[str]:
    this = (members.c.sha256 == sightings.c.sha256) & (members.c.source == sightings.c.source)
    query = select(func.coalesce(members.c.container, sightings.c.source))
    query = query.select_from(sightings.outerjoin(members, this))
    with workspace.ledger.reading() as ledger:
        names = ledger.scalars(query.where(sightings.c.sha256 == sha256))
        return [name for name in names if name.startswith(("/", "s3://"))]


def _contents_at(name: str) -> Iterator[bytes]:
    try:
        contents = [file.read() for file in list_sources([name], lambda _: False).files]
    except SlipreadError:
        return
    for content in contents:
        yield content
        if is_container(content):
            with suppress(RefusedError):
                yield from (member.content for member in unpack(content, name).members)
