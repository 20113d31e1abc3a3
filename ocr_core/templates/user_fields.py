"""The `[fields.NAME]` tables, in which users declare fields of their own."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from ocr_core.errors import UsageError
from ocr_core.options import Template
from ocr_core.reading import Kind
from ocr_core.templates.faults import TemplateFault, check_name, line_of
from ocr_core.templates.phrases import Phrase, key_of
from ocr_core.templates.wordings import wordings
from ocr_core.values.field_type import FieldType

TYPES = (FieldType.NUMBER, FieldType.AMOUNT, FieldType.DATE, FieldType.CODE, FieldType.TEXT)
_KINDS = (Kind.TICKET, Kind.RECEIPT, Kind.PLATE)
_NAME = re.compile(r"[a-z][a-z0-9_]{0,59}")
_EXAMPLE = 'Write [fields.odometer], and below it label = ["Odometer"] and type = "number".'


@dataclass(frozen=True)
class UserField:
    name: str
    type: FieldType
    labels: tuple[Phrase, ...]
    kinds: frozenset[Kind]
    declared_at: str  # its file and line


def parse_fields(tables: object, template: Template) -> list[UserField]:
    if not isinstance(tables, dict):
        raise TemplateFault("fields", "'fields' is not a table of fields", _EXAMPLE)
    fields = []
    for name, table in tables.items():
        line = _line_of_table(template.text, name)
        try:
            fields.append(_field(name, table, template.path, line))
        except TemplateFault as fault:
            raise fault.located(template.path, template.text, line) from None
    return fields


def _line_of_table(text: str, name: str) -> int:
    heading = re.compile(rf"""\s*\[*\s*fields\s*\.\s*["']?{re.escape(name)}["']?\s*[].=]""")
    headed = (n for n, line in enumerate(text.splitlines(), 1) if heading.match(line))
    return next(headed, None) or line_of(text, name, line_of(text, "fields"))


def _field(name: str, table: object, path: str, line: int) -> UserField:
    """Parse one field's table. A fault with no key of its own is reported at the table's line."""
    if not isinstance(table, dict):
        raise TemplateFault("", f"'{name}' is not a table with a label and a type", _EXAMPLE)
    if not _NAME.fullmatch(name):
        remedy = "Use small letters from a to z, digits and _, as in customer_number."
        raise TemplateFault("", f"'{name}' cannot be a field's name", remedy)
    for key in table:
        check_name(key, ("label", "type", "kinds"))
    for key in ("label", "type"):
        if not table.get(key):
            raise TemplateFault("", f"the field '{name}' has no {key}", _EXAMPLE)
    if (written := str(table["type"]).lower()) not in TYPES:
        remedy = f"Use one of: {', '.join(TYPES)}."
        raise TemplateFault("type", f"'{table['type']}' is not a type of field", remedy)
    kinds = table.get("kinds", list(_KINDS))
    kinds = kinds if isinstance(kinds, list) else [kinds]
    if not kinds or any(kind not in _KINDS for kind in kinds):
        remedy = f"List some of {', '.join(_KINDS)}, or leave it out."
        raise TemplateFault("kinds", f"kinds cannot be {table['kinds']!r}", remedy)
    labels = (Phrase(text, name, Path(path).stem) for text in wordings("label", table["label"]))
    place = f"{path}, line {line}"
    return UserField(name, FieldType(written), tuple(labels), frozenset(map(Kind, kinds)), place)


def merged(declared: Iterable[UserField]) -> dict[str, UserField]:
    """Join the fields of all files. One field may have its labels in several, one a language."""
    fields: dict[str, UserField] = {}
    for field in declared:
        known = fields.setdefault(field.name, replace(field, labels=()))
        if known.type is not field.type:
            cause = f"'{field.name}' has the type {known.type} in {known.declared_at}"
            raise UsageError(field.declared_at, cause, "Give it one type, or another name.")
        kinds = known.kinds | field.kinds
        fields[field.name] = replace(known, labels=known.labels + field.labels, kinds=kinds)
    owners: dict[tuple[Kind, str], str] = {}
    for field in fields.values():
        for kind, label in ((kind, label) for kind in field.kinds for label in field.labels):
            if (owner := owners.setdefault((kind, key_of(label.text)), field.name)) != field.name:
                cause = f"'{label.text}' is the label of '{owner}' too"
                raise UsageError(field.declared_at, cause, "Give each field labels of its own.")
    return fields
