"""The Parquet data sets. Columns may be added; none is ever renamed, retyped or dropped."""

import pyarrow as pa

_TEXT, _TEXTS, _SHARE = pa.string(), pa.list_(pa.string()), pa.float64()
_MONEY, _MEASURE = pa.decimal128(18, 2), pa.decimal128(18, 3)
_MOMENT = pa.timestamp("us", "UTC")
_BOX = pa.list_(pa.list_(pa.int32()))

DOCUMENTS = pa.schema(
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
    }
)
FIELDS = pa.schema(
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
ITEMS = pa.schema(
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
TAXES = pa.schema(
    {
        "document_id": _TEXT,
        "position": pa.int32(),
        "rate": pa.decimal128(18, 4),
        **dict.fromkeys(("net", "tax", "gross"), _MONEY),
    }
)
LINES = pa.schema(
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
QUEUE = pa.schema(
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
RECONCILIATION = pa.schema(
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
    }
)
GAPS = pa.schema(
    {
        "meter": _TEXT,
        "after_ticket_id": _TEXT,
        "before_ticket_id": _TEXT,
        "closed_at": _MEASURE,
        "opened_at": _MEASURE,
        "volume": _MEASURE,
        "unit": _TEXT,
    }
)
