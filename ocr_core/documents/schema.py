"""The fields that each kind has in one installation: the built-in ones, and its users' own."""

from collections.abc import Iterable
from pathlib import Path

from ocr_core.documents.fields import FieldSpec
from ocr_core.documents.kinds import KINDS
from ocr_core.errors import UsageError
from ocr_core.options import Template
from ocr_core.reading import Kind
from ocr_core.templates.catalogue import templates_at, user_fields_of

_RESERVED = {"entry", "ticket"}  # `missing_entry` and `missing_ticket` are outcomes of a delivery


def load_templates(locations: Iterable[Path]) -> tuple[Template, ...]:
    """Read users' templates from folders or files, and refuse a faulty one with its line."""
    templates = templates_at(locations)
    for name, field in user_fields_of(templates).items():
        remedy = f"Choose another name, such as my_{name}."
        if any(kind.field(name) for kind in KINDS.values()):
            raise UsageError(field.declared_at, f"'{name}' is a built-in field", remedy)
        if name in _RESERVED:
            raise UsageError(field.declared_at, f"the name '{name}' is reserved", remedy)
    return templates


def fields_of(kind: Kind, templates: Iterable[Template]) -> list[FieldSpec]:
    declared = (field for field in user_fields_of(templates).values() if kind in field.kinds)
    return [*KINDS[kind].fields, *(FieldSpec(field.name, field.type) for field in declared)]
