"""Enter a group of files in the ledger, in one transaction."""

from collections.abc import Iterable

from sqlalchemy import Connection, bindparam, insert, select

from ocr_core.errors import RefusedError
from store.intake import origins, passed_over, sightings
from store.intake.arrival import Arrival, Taken
from store.intake.choices import Choices
from store.intake.sources import IN_TRANSIT
from store.intake.tables import file_options, members
from store.ledger import additions
from store.ledger.database import now, upsert
from store.ledger.documents import change
from store.ledger.tables import documents, files
from store.reconciliation.record import catch_up
from store.workspace import Workspace

_NO_HASH = "none"  # differs from that of every refusal
_KNOWN = select(files.c.sha256).where(files.c.sha256.in_(bindparam("hashes")))
_UNREAD = (
    _KNOWN.add_columns(file_options.c.kind, file_options.c.locale)
    .outerjoin(file_options, file_options.c.sha256 == files.c.sha256)
    .where(~files.c.is_read)
)
_ADD = insert(files)
_DOCUMENTS = select(documents.c.document_id, documents.c.sha256, documents.c.source).where(
    documents.c.sha256.in_(bindparam("hashes"))
)
_MEMBERS = select(members.c.sha256, members.c.source, members.c.seen_at).where(
    members.c.sha256.in_(bindparam("hashes"))
)


def known_among(ledger: Connection, hashes: Iterable[str]) -> set[str]:
    return set(ledger.scalars(_KNOWN, {"hashes": list(hashes)}))


def note(workspace: Workspace, group: list[Arrival], given: Choices) -> None:
    """Record the files, and settle their outcomes. `given` outranks their sources' choices."""
    if not (changed := [one for one in group if one.sha256 or one.outcome is not Taken.KNOWN]):
        return
    # A file that could not be read is not sighted, so it is tried again next time.
    fetched = [one for one in changed if one.sha256]
    with workspace.ledger.writing() as ledger:
        sightings.note(ledger, {(one.source, one.sha256): one.fingerprint for one in fetched})
        forgotten = sightings.forgotten_among(ledger, (one.sha256 for one in fetched))
        for one in fetched:
            if one.outcome is not Taken.OPENED:
                one.outcome = Taken.FORGOTTEN if one.sha256 in forgotten else one.outcome
            elif one.sha256 not in forgotten:
                passed_over.note_unpacked(ledger, one.source, one.passed_over)
        kept = [one for one in fetched if one.outcome not in (Taken.OPENED, Taken.FORGOTTEN)]
        sound = [one for one in kept if not isinstance(one.outcome, RefusedError)]
        _add_members(ledger, [one for one in kept if one.is_member])
        tags = ((one.sha256, tag) for one in kept for tag in given.over(one.choices).tags)
        tagged = origins.add_tags(ledger, tags)
        for arrival in changed:
            if isinstance(error := arrival.outcome, RefusedError):
                is_new = additions.add_refusal(ledger, arrival.source, arrival.sha256, error.advice)
                arrival.outcome = error if is_new or not arrival.sha256 else Taken.KNOWN
        _add_files(ledger, [one for one in sound if one.pages is not None])
        _set_options(ledger, sound, given)
        _retire_refusals(ledger, changed)
        _follow_changes(ledger, sound, tagged)
        catch_up(ledger, workspace.settings.accept)


def _retire_refusals(ledger: Connection, arrivals: list[Arrival]) -> None:
    """Withdraw the refusals of names that now have other contents, or that now open."""
    hashes = {one.source + end: _NO_HASH for one in arrivals if one.sha256 for end in IN_TRANSIT}
    for one in arrivals:
        opens_at_last = one.is_sound_container or (one.pages and one.outcome is Taken.NEW)
        hashes[one.source] = _NO_HASH if opens_at_last else one.sha256
    additions.retire_refusals(ledger, hashes)


def _add_members(ledger: Connection, arrivals: list[Arrival]) -> None:
    if not arrivals:
        return
    earlier = ledger.execute(_MEMBERS, {"hashes": [one.sha256 for one in arrivals]})
    first_seen = {(row.sha256, row.source): row.seen_at for row in earlier}
    rows = [
        {"sha256": one.sha256, "source": one.source, "container_sha256": one.container_sha256}
        | vars(one.origin)
        | {"seen_at": first_seen.get((one.sha256, one.source), now())}
        for one in arrivals
    ]
    upsert(ledger, members, rows)


def _add_files(ledger: Connection, pictures: list[Arrival]) -> None:
    known, rows = known_among(ledger, (one.sha256 for one in pictures)), []
    for one in pictures:
        if one.sha256 in known:  # from earlier in the group, or from another process
            one.outcome = Taken.KNOWN
        else:
            known.add(one.sha256)
            row = {"sha256": one.sha256, "source": one.source, "pages": one.pages}
            rows.append(row | {"is_read": False, "taken_at": now()})
    if rows:
        ledger.execute(_ADD, rows)


def _set_options(ledger: Connection, arrivals: list[Arrival], given: Choices) -> None:
    """Store how unread files are to be read. Only a command changes what is stored already."""
    chosen = [one for one in arrivals if (c := given.over(one.choices)).kind or c.locale]
    if not chosen:
        return
    unread = ledger.execute(_UNREAD, {"hashes": [one.sha256 for one in chosen]})
    options = {row.sha256: given.over(Choices(row.kind, row.locale)) for row in unread}
    for one in chosen:
        if one.sha256 in options:
            options[one.sha256] = options[one.sha256].over(one.choices)
    rows = [{"sha256": sha256, "kind": c.kind, "locale": c.locale} for sha256, c in options.items()]
    upsert(ledger, file_options, rows)


def _follow_changes(ledger: Connection, arrivals: list[Arrival], tagged: set[str]) -> None:
    """Renew the documents whose file has a new tag, or a new name, which may be an entry's id."""
    rows = ledger.execute(_DOCUMENTS, {"hashes": [one.sha256 for one in arrivals]}).all()
    for row in rows:
        is_renamed = any(one.sha256 == row.sha256 and one.source != row.source for one in arrivals)
        if is_renamed or row.sha256 in tagged:
            change(ledger, row.document_id)
