"""A workspace's `slipread.toml`."""

import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ocr_core.errors import UsageError
from ocr_core.locale import Locale
from ocr_core.options import Options
from ocr_core.reading import Kind
from ocr_core.templates.file import line_of, suggestion, toml_error
from ocr_core.text import decode

ReceiptField = Literal[
    "merchant", "address", "tax_id", "date", "time", "currency", "subtotal", "tax", "total",
    "given", "change",
]  # fmt: skip
TicketField = Literal[
    "ticket_id", "volume", "gross_volume", "totaliser_before", "totaliser_after", "date", "time",
    "product", "ticket_number", "meter_id", "unit",
]  # fmt: skip
EntryColumn = Literal["ticket_id", "volume", "date", "driver", "truck"]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Accept(_Table):
    min_confidence: float = Field(Options.min_confidence, ge=0.5, le=1)
    receipt: tuple[ReceiptField, ...] = Field(("total", "date"), min_length=1)
    ticket: tuple[TicketField, ...] = Field(("volume",), min_length=1)
    audit_share: float = Field(0.01, ge=0, le=1)
    max_litres: Decimal = Field(Options.max_litres, gt=0)


class Settings(_Table):
    locale: str | None = None
    accept: Accept = Accept()
    entry_columns: dict[EntryColumn, str | tuple[str, ...]] = {}
    categories: dict[str, tuple[str, ...]] = {}

    def options(self, templates: Path, kind: Kind | None, locale: str | None) -> Options:
        """A locale given for one run outranks the workspace's."""
        return Options(
            kind=kind,
            locale=locale or self.locale,
            templates=(templates,) if templates.is_dir() else (),
            min_confidence=self.accept.min_confidence,
            receipt_requires=self.accept.receipt,
            ticket_requires=self.accept.ticket,
            max_litres=self.accept.max_litres,
        )


def load_settings(path: Path) -> Settings:
    """The defaults, where there is no file."""
    try:
        text = decode(path.read_bytes())
        settings = Settings.model_validate(tomllib.loads(text))
        Locale.named(settings.locale)
    except FileNotFoundError:
        return Settings()
    except OSError as error:
        cause = f"the settings cannot be opened ({error.strerror})"
        raise UsageError(str(path), cause, "Check that you may read them.") from error
    except tomllib.TOMLDecodeError as error:
        raise toml_error(path, text, error) from error
    except ValidationError as error:
        raise _explained(path, text, error) from error
    except UsageError as error:
        cause = f"'{error.subject}' is not a locale"
        raise UsageError(f"{path}, line {line_of(text, 'locale')}", cause, error.remedy) from error
    return settings


def _explained(path: Path, text: str, error: ValidationError) -> UsageError:
    first = error.errors()[0]
    keys = [part for part in first["loc"] if isinstance(part, str)][:2]
    subject = f"{path}, line {line_of(text, keys[-1])}"
    if first["type"] == "extra_forbidden":
        known = Accept.model_fields if len(keys) > 1 else Settings.model_fields
        return UsageError(subject, f"'{keys[-1]}' is not a setting", suggestion(keys[-1], known))
    return UsageError(subject, f"{'.'.join(keys)} cannot be {first['input']!r}", f"{first['msg']}.")
