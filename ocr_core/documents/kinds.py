"""The kinds of document, one record each.

The `[accept]` settings, the columns of `results/documents`, the desk's form and the manual's table
of fields all derive from these records.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from ocr_core.documents.fields import FieldSpec, Required
from ocr_core.documents.findings import Findings
from ocr_core.documents.line import read_line
from ocr_core.documents.page_text import PageText
from ocr_core.documents.plate.read import plate_evidence, read_plate
from ocr_core.documents.receipt.read import read_receipt, receipt_evidence
from ocr_core.documents.ticket.evidence import ticket_evidence
from ocr_core.documents.ticket.read import read_ticket
from ocr_core.reading import Kind
from ocr_core.recognition.recogniser import Effort
from ocr_core.templates.vocabulary import RATINGS
from ocr_core.values.field_type import FieldType

_REPEAT = re.compile(r"_\d+(?=(?:_unit|_label)?$)")  # as in voltage_2 and voltage_2_unit


@dataclass(frozen=True)
class DocumentKind:
    kind: Kind
    fields: tuple[FieldSpec, ...]  # in the order of the desk's form
    extract: Callable[[PageText], Findings]
    evidence: Callable[[PageText], float]  # how much a page's words speak for this kind
    effort: Effort
    is_slip: bool = True  # printed paper, which may be blank or lie face down; else like a plate
    has_form: bool = False  # it may be printed on the form with four bars
    is_cropped: bool = False  # the picture is one line, with no layout to find
    has_items: bool = False
    has_columns: bool = True  # in `results/documents`; every field is in `results/fields`
    has_repeats: bool = False  # a second value of a field is named like `voltage_2`

    @property
    def required_by_default(self) -> tuple[str, ...]:
        return tuple(spec.name for spec in self.fields if spec.required is Required.BY_DEFAULT)

    def field(self, name: str) -> FieldSpec | None:
        """Return the built-in field of this name, if the kind has one."""
        first = _REPEAT.sub("", name) if self.has_repeats else name
        return next((replace(spec, name=name) for spec in self.fields if spec.name == first), None)


TICKET = DocumentKind(
    Kind.TICKET,
    (
        FieldSpec("volume", FieldType.VOLUME, Required.BY_DEFAULT),
        FieldSpec("date", FieldType.DATE, Required.IF_PRINTED),
        FieldSpec("ticket_id", FieldType.CODE),
        FieldSpec("totaliser_before", FieldType.VOLUME),
        FieldSpec("totaliser_after", FieldType.VOLUME),
        FieldSpec("gross_volume", FieldType.VOLUME),
        FieldSpec("unit", FieldType.VOLUME_UNIT),
        FieldSpec("time", FieldType.TIME),
        FieldSpec("product", FieldType.TEXT),
        FieldSpec("ticket_number", FieldType.CODE),
        FieldSpec("meter_id", FieldType.CODE),
    ),
    read_ticket,
    ticket_evidence,
    Effort.THOROUGH,
    has_form=True,
)
RECEIPT = DocumentKind(
    Kind.RECEIPT,
    (
        FieldSpec("total", FieldType.AMOUNT, Required.BY_DEFAULT),
        FieldSpec("date", FieldType.DATE, Required.BY_DEFAULT),
        FieldSpec("merchant", FieldType.TEXT),
        FieldSpec("time", FieldType.TIME),
        FieldSpec("currency", FieldType.CURRENCY),
        FieldSpec("subtotal", FieldType.AMOUNT),
        FieldSpec("tax", FieldType.AMOUNT),
        FieldSpec("given", FieldType.AMOUNT),
        FieldSpec("change", FieldType.AMOUNT),
        FieldSpec("tax_id", FieldType.CODE),
        FieldSpec("address", FieldType.TEXT),
        FieldSpec("tip", FieldType.AMOUNT),
        FieldSpec("receipt_number", FieldType.CODE),
        FieldSpec("card_last4", FieldType.CODE),
        FieldSpec("fuel_volume", FieldType.NUMBER),
        FieldSpec("fuel_unit", FieldType.VOLUME_UNIT),
        FieldSpec("fuel_unit_price", FieldType.NUMBER),
    ),
    read_receipt,
    receipt_evidence,
    Effort.ROUTINE,
    has_items=True,
)
PLATE = DocumentKind(
    Kind.PLATE,
    (
        FieldSpec("serial_number", FieldType.CODE, Required.IF_PRINTED),
        FieldSpec("year", FieldType.YEAR, Required.IF_PRINTED),
        FieldSpec("manufacturer", FieldType.TEXT),
        FieldSpec("model", FieldType.TEXT),
        *(
            spec
            for rating in RATINGS
            for spec in (
                FieldSpec(rating, FieldType.RATING, Required.IF_PRINTED),
                FieldSpec(f"{rating}_unit", FieldType.TEXT, Required.IF_PRINTED),
                FieldSpec(f"{rating}_label", FieldType.TEXT),
            )
        ),
    ),
    read_plate,
    plate_evidence,
    Effort.EXHAUSTIVE,
    is_slip=False,
    has_columns=False,
    has_repeats=True,
)
LINE = DocumentKind(
    Kind.LINE,
    (FieldSpec("text", FieldType.TEXT, Required.BY_DEFAULT),),
    read_line,
    lambda _: 0.0,  # only the caller can say that a picture is one line
    Effort.EXHAUSTIVE,
    is_slip=False,
    is_cropped=True,
    has_columns=False,
)
KINDS = {record.kind: record for record in (TICKET, RECEIPT, PLATE, LINE)}
