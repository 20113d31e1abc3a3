"""Add users' fields to what an extractor has found. They never change a built-in field."""

from collections import defaultdict
from dataclasses import dataclass, replace

from ocr_core.documents.damage.edges import leaves_picture
from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.user_fields.decoding import UNSURE, Conventions, decimal_mark_shown, decode
from ocr_core.documents.user_fields.labels import Labelled, find_labels
from ocr_core.reading import Field, Kind
from ocr_core.reasons import Reason
from ocr_core.recognition.row import Row
from ocr_core.values.dates import Calendar, order_shown
from ocr_core.values.field_type import FieldType
from ocr_core.values.locale import Locale

_DISPUTED = 0.5
_ON_A_PLATE = 0.998  # never HIGH, like the plate's own fields


@dataclass(frozen=True, eq=False)
class _Candidate:
    label: Labelled
    row: Row  # of the value
    field: Field


def needs_whole_form(text: PageText) -> bool:
    """Whether a ticket's field has no label in the meter's section: the form may have it."""
    labels = text.catalogue.user_labels.get(Kind.TICKET)
    if not labels or not text.page.form or text.page.whole_page:
        return False
    wanted = {name for name, f in text.catalogue.user_fields.items() if Kind.TICKET in f.kinds}
    return bool(wanted - {label.match.phrase.meaning for label in find_labels(text.rows, labels)})


def read_user_fields(findings: Findings, text: PageText) -> None:
    found = _candidates(findings, findings.rows, text)
    if whole := text.page.whole_page:
        found = _candidates(findings, list(whole.rows), text) | found
    for name in filter(found.__contains__, text.catalogue.user_fields):
        _choose(findings, name, found[name])
        field = findings.fields[name]
        if field.box and leaves_picture(field.box, text.page.original.picture.shape):
            message = f"The {name.replace('_', ' ')} reaches the picture's edge; some may be lost."
            _dispute(findings, name, message)
        if findings.kind is Kind.PLATE:
            findings.fields[name] = findings.fields[name].at_most(_ON_A_PLATE)


def _candidates(findings: Findings, rows: list[Row], text: PageText) -> dict[str, list[_Candidate]]:
    if not (labels := text.catalogue.user_labels.get(findings.kind)):
        return {}
    locale = Locale.named(text.options.locale)
    order = findings.date_order or order_shown(rows) or locale.order
    mark = decimal_mark_shown(rows) or locale.decimal_mark
    conventions, found = (
        Conventions(mark, Calendar(text.catalogue.months, order)),
        defaultdict(list),
    )
    for label in find_labels(rows, labels):
        declared = text.catalogue.user_fields[label.match.phrase.meaning]
        for column in filter(None, (label.beside, label.below)):
            if field := decode(declared.type, column, conventions):
                # Any words at all may follow a label that was left blank.
                is_guess = declared.type is FieldType.TEXT and column is label.below
                field = field.at_most(UNSURE) if label.is_doubtful or is_guess else field
                found[declared.name].append(_Candidate(label, column.row, field))
                break
    return dict(found)


def _choose(findings: Findings, name: str, candidates: list[_Candidate]) -> None:
    plain = [one for one in candidates if not one.label.is_doubtful] or candidates
    best = max(plain, key=lambda one: one.field.confidence)
    findings.fields[name] = best.field
    findings.corrector.note(best.label.row, f"{best.label.match.phrase.template}: {name}")
    for row in (best.label.row, best.row):
        if row not in (*findings.rows, *findings.form_rows):
            findings.form_rows.append(row)
    rivals = [one.field.value for one in plain if one.field.value != best.field.value]
    if rivals:
        findings.fields[name] = replace(best.field, runners_up=tuple(dict.fromkeys(rivals)))
        message = f"The {name.replace('_', ' ')} could be {best.field.value} or {rivals[0]}."
        _dispute(findings, name, message)


def _dispute(findings: Findings, name: str, message: str) -> None:
    findings.fields[name] = findings.fields[name].at_most(_DISPUTED)
    findings.doubt(name, Reason.doubtful(name, message))
