"""The Parquet data sets. Columns may be added; none is ever renamed, retyped or dropped."""

import pyarrow as pa

_TEXT, _TEXTS, _SHARE = pa.string(), pa.list_(pa.string()), pa.float64()
_MONEY, _MEASURE = pa.decimal128(18, 2), pa.decimal128(18, 3)
_MOMENT = pa.timestamp("us", "UTC")
_BOX = pa.list_(pa.list_(pa.int32()))

_DOCUMENTS = pa.schema(
    {
        "document_id": _TEXT,
        "source": _TEXT,
        "page": pa.int32(),
        "kind": _TEXT,
        "status": _TEXT,
        "reasons": _TEXTS,
        "reason_codes": _TEXTS,
        "date": pa.date32(),
        "time": pa.time64("us"),
        **dict.fromkeys(("merchant", "address", "tax_id", "currency"), _TEXT),
        **dict.fromkeys(("subtotal", "tax", "total", "given", "change"), _MONEY),
        "items_add_up": pa.bool_(),
        **dict.fromkeys(("ticket_id", "ticket_number", "meter_id", "product", "unit"), _TEXT),
        **dict.fromkeys(
            ("volume", "gross_volume", "totaliser_before", "totaliser_after"), _MEASURE
        ),
        "skew_degrees": pa.float64(),
        "sha256": _TEXT,
        "reader_version": _TEXT,
        "read_at": _MOMENT,
        "decided_by": _TEXT,
        "decided_at": _MOMENT,
    }
)
_FIELDS = pa.schema(
    {
        "document_id": _TEXT,
        "name": _TEXT,
        "value": _TEXT,
        "confidence": _SHARE,
        "reliability": _TEXT,
        "raw": _TEXT,
        "box": _BOX,
    }
)
_ITEMS = pa.schema(
    {
        "document_id": _TEXT,
        "position": pa.int32(),
        "name": _TEXT,
        "amount": _MONEY,
        "quantity": _MEASURE,
        "unit": _TEXT,
        "unit_price": _MEASURE,
        "tax_code": _TEXT,
        "confidence": _SHARE,
        "reliability": _TEXT,
        "raw_name": _TEXT,
        "items_add_up": pa.bool_(),
    }
)
_TAXES = pa.schema(
    {
        "document_id": _TEXT,
        "position": pa.int32(),
        "rate": pa.decimal128(18, 4),
        **dict.fromkeys(("net", "tax", "gross"), _MONEY),
    }
)
_LINES = pa.schema(
    {
        "document_id": _TEXT,
        "position": pa.int32(),
        "text": _TEXT,
        "confidence": _SHARE,
        "reliability": _TEXT,
        "raw": _TEXT,
        "template": _TEXT,
        "box": _BOX,
        "character_confidences": pa.list_(pa.float32()),
    }
)
_QUEUE = pa.schema(
    {
        "case_id": _TEXT,
        "topic": _TEXT,
        "document_id": _TEXT,
        "ticket_id": _TEXT,
        "source": _TEXT,
        "page": pa.int32(),
        "reasons": _TEXTS,
        "reason_codes": _TEXTS,
        "opened_at": _MOMENT,
    }
)
_RECONCILIATION = pa.schema(
    {
        "ticket_id": _TEXT,
        "outcome": _TEXT,
        "entered_volume": _MEASURE,
        "ticket_volume": _MEASURE,
        "unit": _TEXT,
        "document_id": _TEXT,
        "paired_by": _TEXT,
        "date": pa.date32(),
        "driver": _TEXT,
        "truck": _TEXT,
        "message": _TEXT,
        "billed_volume": _MEASURE,
        "decided_by": _TEXT,
    }
)
_GAPS = pa.schema(
    {
        "meter": _TEXT,
        "after_ticket_id": _TEXT,
        "before_ticket_id": _TEXT,
        "closed_at": _MEASURE,
        "opened_at": _MEASURE,
        "volume": _MEASURE,
        "unit": _TEXT,
        "decided_by": _TEXT,
    }
)
_DECISIONS = pa.schema(
    {
        "decision": pa.int64(),
        **dict.fromkeys(("case_id", "topic", "document_id", "planner", "action", "note"), _TEXT),
        "decided_at": _MOMENT,
        **dict.fromkeys(("name", "before", "after"), _TEXT),
    }
)
DATA_SETS = {
    "documents": _DOCUMENTS,
    "fields": _FIELDS,
    "items": _ITEMS,
    "taxes": _TAXES,
    "lines": _LINES,
    "queue": _QUEUE,
    "reconciliation": _RECONCILIATION,
    "gaps": _GAPS,
    "decisions": _DECISIONS,
}
