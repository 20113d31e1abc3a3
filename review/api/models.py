"""The interface's answers, as its OpenAPI description shows them."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from ocr_core.reading import Kind, Status
from store.ledger.events import EventType


class FileTaken(BaseModel):
    file_id: str = Field(description="The SHA-256 of the content, so sending twice does no harm.")


class Problem(BaseModel):
    detail: str


class ReadDocument(BaseModel):
    """A page as `slipread read --json` prints it, with its present status and values."""

    model_config = ConfigDict(extra="allow")

    document_id: str
    source: str
    page: int | None
    kind: Kind | None
    status: Status
    reasons: list[str]
    reason_codes: list[str]
    fields: dict[str, dict[str, Any]]
    proved_volume: str | None


class FileDocuments(BaseModel):
    documents: list[ReadDocument] = Field(description="Empty until every page is read.")


class _Paged(BaseModel):
    last: int = Field(description="Give this as `after` to go on, now or later.")
    more: bool = Field(description="Whether more is there already.")


class DocumentList(_Paged):
    documents: list[ReadDocument]


class FeedEvent(BaseModel):
    """An event. Its other keys depend on its type."""

    model_config = ConfigDict(extra="allow")

    number: int
    type: EventType
    at: str = Field(json_schema_extra={"format": "date-time"})
    document_id: str | None


class Feed(_Paged):
    changes: list[FeedEvent]
