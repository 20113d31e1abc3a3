"""The slips in a workspace's sources."""

from collections.abc import Sequence

from schemas.locations import is_mailbox
from store.intake import passed_over
from store.intake.sources import Listing, LocalFile, absolute, is_slip, list_sources
from store.workspace import Workspace

# Endings that only an unfinished download has. A `.tmp` that is named outright may be a scan.
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload")


def list_slips(workspace: Workspace, sources: Sequence[str]) -> Listing:
    """List what is to be taken in from these sources, and record what is passed over."""
    locations = list(map(absolute, sources))
    variables = {
        absolute(source.path): source.password_variable
        for source in workspace.settings.sources
        if is_mailbox(source.path)
    }
    listing = list_sources(locations, is_slip, workspace.managed_locations, variables)
    listing.passed_over += [f.name for f in listing.files if f.name.lower().endswith(_UNFINISHED)]
    listing.files = [f for f in listing.files if not f.name.lower().endswith(_UNFINISHED)]
    places = list(map(LocalFile.name_of, locations))
    passed_over.note_listed(workspace.ledger, places, listing.passed_over)
    return listing
