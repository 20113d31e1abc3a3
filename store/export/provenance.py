"""Where documents came from, and whose they are, as the columns that exports give."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, select

from store.intake.origins import Origin, origins_of, tags_of
from store.ledger.database import chunks
from store.ledger.documents import Document
from store.purchases.claims import as_tags, claims_in, is_claimed_twice
from store.purchases.tables import purchases


def provenance_of(ledger: Connection, rows: Sequence[Document]) -> dict[str, dict[str, Any]]:
    """Return each document's columns by its id. A purchase has the tags of all its copies."""
    hashes = {row.sha256 for row in rows}
    tags, origins = tags_of(ledger, hashes), origins_of(ledger, hashes)
    columns = select(purchases.c.document_id, purchases.c.claims)
    claimed = {
        document_id: claims
        for some in chunks(row.document_id for row in rows if not row.duplicate_of)
        for document_id, claims in ledger.execute(columns.where(purchases.c.document_id.in_(some)))
    }
    found = {}
    for row in rows:
        claims = claimed.get(row.document_id) or claims_in(tags.get(row.sha256, ()))
        whose = {
            "claims": claims,
            "tags": as_tags(claims),
            "claimed_twice": is_claimed_twice(claims),
        }
        found[row.document_id] = whose | vars(origins.get(row.sha256, Origin()))
    return found
