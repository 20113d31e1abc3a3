"""The Parquet data sets. Columns may be added; none is ever renamed, retyped or dropped."""

import pyarrow as pa

from ocr_core.documents.kinds import KINDS
from ocr_core.values.field_type import FieldType

_TEXT, _TEXTS, _SHARE = pa.string(), pa.list_(pa.string()), pa.float64()
_MONEY, _MEASURE = pa.decimal128(18, 2), pa.decimal128(18, 3)
_MOMENT = pa.timestamp("us", "UTC")
_BOX = pa.list_(pa.list_(pa.int32()))

_COLUMN_TYPES = {
    FieldType.AMOUNT: _MONEY,
    FieldType.VOLUME: _MEASURE,
    FieldType.NUMBER: _MEASURE,
    FieldType.DATE: pa.date32(),
    FieldType.TIME: pa.time64("us"),
}
FIELD_COLUMNS = {
    spec.name: _COLUMN_TYPES.get(spec.type, _TEXT)
    for kind in KINDS.values()
    if kind.has_columns
    for spec in kind.fields
}
# Programs may rely on positions, so these keep theirs, and a new column goes after them.
_FIRST_FORMAT = """document_id source page kind status reasons reason_codes date time merchant
    address tax_id currency subtotal tax total given change items_add_up ticket_id ticket_number
    meter_id product unit volume gross_volume totaliser_before totaliser_after skew_degrees sha256
    reader_version read_at decided_by decided_at""".split()
_DOCUMENTS = pa.schema(
    dict.fromkeys(_FIRST_FORMAT, _TEXT)
    | dict.fromkeys(("reasons", "reason_codes"), _TEXTS)
    | dict.fromkeys(("read_at", "decided_at"), _MOMENT)
    | {"page": pa.int32(), "items_add_up": pa.bool_(), "skew_degrees": pa.float64()}
    | FIELD_COLUMNS
    | {"part": pa.int32(), "pages": pa.list_(pa.int32()), "duplicate_of": _TEXT}
    | {"tags": pa.map_(_TEXT, _TEXT), "claimed_twice": pa.bool_()}
    | dict.fromkeys(("container", "sender", "subject"), _TEXT)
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
        "confidence": _SHARE,
        "reliability": _TEXT,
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
        "part": pa.int32(),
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
        "entered_unit": _TEXT,
        "other_scans": _TEXTS,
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
        "status": _TEXT,
    }
)
_DECISIONS = pa.schema(
    {
        "decision": pa.int64(),
        **dict.fromkeys(("case_id", "topic", "document_id", "planner", "action", "note"), _TEXT),
        "decided_at": _MOMENT,
        **dict.fromkeys(("name", "before", "after"), _TEXT),
        "billed_volume": _MEASURE,
        "unit": _TEXT,
    }
)
# The columns that a batch for invoicing begins with.
BILL_CHANGE = pa.schema(
    {
        "change": _TEXT,
        "ticket_id": _TEXT,
        "billed_volume": _MEASURE,
        "unit": _TEXT,
        "previous_volume": _MEASURE,
        "document_id": _TEXT,
    }
)
_BILLING = pa.schema(
    [
        ("number", pa.int64()),
        ("changed_at", _MOMENT),
        *BILL_CHANGE,
        ("decided_by", _TEXT),
        ("message", _TEXT),
    ]
)
_MATCHES = pa.schema(
    {
        **dict.fromkeys(("outcome", "payment_id", "document_id"), _TEXT),
        **dict.fromkeys(("date", "booked"), pa.date32()),
        "amount": _MONEY,
        "currency": _TEXT,
        "original_amount": _MONEY,
        **dict.fromkeys(("original_currency", "text", "card_last4", "statement"), _TEXT),
        "merchant": _TEXT,
        "receipt_date": pa.date32(),
        "receipt_total": _MONEY,
        "receipt_currency": _TEXT,
        **dict.fromkeys(("agrees_in", "candidates"), _TEXTS),
        "settled_receipt": pa.bool_(),
        **dict.fromkeys(("message", "decided_by", "action"), _TEXT),
    }
)
_ERASURES = pa.schema(
    {
        "number": pa.int64(),
        **dict.fromkeys(("erased_by", "chosen_by"), _TEXT),
        **dict.fromkeys(("documents", "files"), pa.int64()),
        **dict.fromkeys(("started_at", "finished_at"), _MOMENT),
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
    "billing": _BILLING,
    "matches": _MATCHES,
    "erasures": _ERASURES,
}
