"""Which files need not be fetched again."""

from collections import defaultdict
from typing import Any

from sqlalchemy import Row, bindparam, null, select, union_all

from store.intake import origins, sightings
from store.intake.choices import Choices, SourceRules
from store.intake.originals import Inventory
from store.intake.tables import file_options, members
from store.ledger.database import chunks
from store.ledger.tables import files
from store.workspace import Workspace

_PICTURES = select(
    files.c.sha256, files.c.is_read, file_options.c.kind, file_options.c.locale
).outerjoin(file_options, file_options.c.sha256 == files.c.sha256)
# A picture holds itself, and a container its members.
_HELD = union_all(
    _PICTURES.add_columns(members.c.container_sha256.label("holder"), members.c.source)
    .join(members, members.c.sha256 == files.c.sha256)
    .where(members.c.container_sha256.in_(bindparam("containers")))
    .where(members.c.container.in_(bindparam("names"))),
    _PICTURES.add_columns(files.c.sha256, null()).where(files.c.sha256.in_(bindparam("hashes"))),
)


class UnchangedFiles:
    """Tells the files that were taken in as they are now, and to which this run adds nothing.

    A file is fetched again if its original is lost, or if it is to have new tags or options.
    """

    def __init__(self, workspace: Workspace, given: Choices) -> None:
        self._ledger, self._given = workspace.ledger, given
        self._rules, self._inventory = SourceRules(workspace), Inventory(workspace.originals)

    def among(self, fingerprints: dict[str, str]) -> set[str]:
        """Return the names of the unchanged ones among these files."""
        return {name for some in chunks(fingerprints) for name in self._among(some, fingerprints)}

    def _among(self, names: list[str], fingerprints: dict[str, str]) -> list[str]:
        held = defaultdict(list)
        with self._ledger.reading() as ledger:
            sighted = sightings.sighted(ledger, names)
            keys = ((name, sightings.stamp_of(name, fingerprints[name])) for name in names)
            if not (seen := {key[0]: sighted[key] for key in keys if key in sighted}):
                return []
            hashes = list(seen.values())
            asked = {"hashes": hashes, "containers": hashes, "names": list(seen)}
            for row in ledger.execute(_HELD, asked):
                held[row.holder].append(row)
            tags = origins.tags_of(ledger, (row.sha256 for rows in held.values() for row in rows))
        return [
            name
            for name, sha256 in seen.items()
            if all(self._is_whole(name, row, tags.get(row.sha256, [])) for row in held[sha256])
        ]

    def _is_whole(self, name: str, picture: Row[Any], tags: list[origins.Tag]) -> bool:
        member = picture.source if (picture.source or "").startswith(f"{name}/") else None
        of_source = self._rules.choices_for(name, member)
        stored = Choices(picture.kind, picture.locale)
        wanted = self._given.over(stored).over(of_source)
        has_options = picture.is_read or (wanted.kind, wanted.locale) == (
            stored.kind,
            stored.locale,
        )
        return has_options and set(wanted.tags) <= set(tags) and self._inventory.has(picture.sha256)
