"""Intake as the ingest flow does it, with small pictures that are quick to read."""

import numpy as np
from sqlalchemy import select

from store.intake import backlog, origins
from store.intake.arrivals import take_in_groups
from store.intake.choices import Choices
from store.intake.listing import list_slips
from store.ledger.tables import documents, files
from tests.support import encoded


def blank(number):
    return encoded(np.full((300, 250 + number), 255, np.uint8))


def arrive(workspace, *places, **given):
    """Return each outcome's name, by the end of its file's name."""
    listed = list_slips(workspace, list(map(str, places))).files
    return {
        one.source.rpartition("/")[2]: getattr(one.outcome, "name", "refused")
        for group in take_in_groups(workspace, listed, Choices(**given))
        for one in group
    }


def waiting(workspace):
    """Return the kind and the locale with which each unread file would be read."""
    work = backlog.unread(workspace, 1_000)
    return {
        some.source.rpartition("/")[2]: (batch.options.kind, batch.options.locale)
        for batch in backlog.batches(workspace, work, workspace.options(), 1)
        for some in batch.pages
    }


def known(workspace, about=origins.tags_of):
    with workspace.ledger.reading() as ledger:
        names = dict(ledger.execute(select(files.c.sha256, files.c.source)).all())
        return {names[h].rpartition("/")[2]: found for h, found in about(ledger, names).items()}


def refusals(workspace):
    query = select(documents).filter_by(status="refused", is_retired=False)
    with workspace.ledger.reading() as ledger:
        return {r.source.rpartition("/")[2]: r.reasons[0]["message"] for r in ledger.execute(query)}
