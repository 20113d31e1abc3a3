"""A workspace's `slipread.toml`."""

import tomllib
from collections.abc import Sequence
from datetime import time
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    create_model,
)

from ocr_core.documents.kinds import KINDS, DocumentKind
from ocr_core.documents.schema import fields_of
from ocr_core.errors import UsageError
from ocr_core.load.text import decode
from ocr_core.options import Options, Template
from ocr_core.reading import Kind
from ocr_core.templates.faults import line_of, suggestion, toml_error
from ocr_core.values.locale import Locale
from ocr_core.workers.pool import PAGE_TIMEOUT

EntryColumn = Literal["ticket_id", "volume", "unit", "date", "driver", "truck"]


def _one_or_several(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _locale(name: str) -> str:
    try:
        Locale.named(name)
    except UsageError as error:
        raise ValueError(error.remedy) from error
    return name


def _zone(name: str) -> str:
    if name not in available_timezones():
        raise ValueError("Give a zone such as Europe/Amsterdam")
    return name


def _starting(*schemes: str) -> AfterValidator:
    def check(address: str) -> str:
        if not address.startswith(schemes):
            raise ValueError(f"It must begin with {' or '.join(schemes)}")
        return address

    return AfterValidator(check)


def _has_host(address: str) -> str:
    parts = urlsplit(address)
    if not parts.hostname or parts.port == 0:
        raise ValueError("It must name a host")
    return address


_SEVERAL = BeforeValidator(_one_or_several)
Texts = Annotated[tuple[Annotated[str, Field(min_length=1)], ...], _SEVERAL]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class _Thresholds(_Table):
    min_confidence: float = Field(default=Options.min_confidence, ge=0.5, le=1)
    audit_share: float = Field(default=0.01, ge=0, le=1)
    max_litres: Decimal = Field(default=Options.max_litres, gt=0)


def _required_key(kind: DocumentKind) -> Any:
    """Return the type and default of a kind's key. It cannot be emptied if it has a default."""
    least = Field(min_length=min(1, len(kind.required_by_default)))
    return Annotated[tuple[str, ...], least, _SEVERAL], kind.required_by_default


if TYPE_CHECKING:
    _KeyForEachKind = _Thresholds
else:
    _KeyForEachKind = create_model(
        "_KeyForEachKind",
        __base__=_Thresholds,
        **{name.value: _required_key(kind) for name, kind in KINDS.items() if not kind.is_cropped},
    )


class AcceptSettings(_KeyForEachKind):
    @property
    def required(self) -> dict[Kind, tuple[str, ...]]:
        """The fields that each kind of document must have."""
        return {name: getattr(self, name, kind.required_by_default) for name, kind in KINDS.items()}


class StorageSettings(_Table):
    ledger: Annotated[str, _starting("postgresql://", "postgres://")] | None = None
    originals: str = "originals"
    results: str = "results"


class WatchSettings(_Table):
    sources: Texts = ()
    poll_seconds: float = Field(default=2, gt=0)
    settle_seconds: float = Field(default=3, ge=0)


class NightSettings(_Table):
    entries: Texts = ()
    at: time = time(2, 30)
    zone: Annotated[str, AfterValidator(_zone)] = "UTC"
    webhook: Annotated[str, _starting("https://", "http://")] | None = None
    batches: Annotated[str, Field(min_length=1)] | None = None
    batch_format: Literal["csv", "xlsx", "parquet"] = "csv"

    @property
    def has_work(self) -> bool:
        return bool(self.entries or self.batches)


class EntrySettings(_Table):
    withdraw_removed_rows: bool = True


class WebhookSettings(_Table):
    url: Annotated[str, _starting("https://", "http://"), AfterValidator(_has_host)] | None = None
    secret_file: str = Field(default="webhook.secret", min_length=1)


class DeskSettings(_Table):
    host: str = "127.0.0.1"
    port: int = Field(default=8700, ge=0, le=65535)
    login_hours: float = Field(default=12, gt=0)
    reserve_minutes: float = Field(default=10, gt=0)


class Settings(_Table):
    locale: Annotated[str, AfterValidator(_locale)] | None = None
    page_seconds: float = Field(default=PAGE_TIMEOUT, gt=0)
    accept: AcceptSettings = AcceptSettings()
    storage: StorageSettings = StorageSettings()
    watch: WatchSettings = WatchSettings()
    night: NightSettings = NightSettings()
    desk: DeskSettings = DeskSettings()
    webhook: WebhookSettings = WebhookSettings()
    entries: EntrySettings = EntrySettings()
    entry_columns: dict[EntryColumn, Texts] = {}
    categories: dict[str, Texts] = {}

    def options(
        self, templates: tuple[Template, ...], kind: Kind | None, locale: str | None
    ) -> Options:
        """Return the options for reading. A locale given for one run outranks the workspace's."""
        Locale.named(locale)
        return Options(
            kind=kind,
            locale=locale or self.locale,
            templates=templates,
            min_confidence=self.accept.min_confidence,
            required=tuple(self.accept.required.items()),
            max_litres=self.accept.max_litres,
        )


def load_settings(path: Path) -> Settings:
    """Read the settings, or return the defaults where there is no file."""
    try:
        text = decode(path.read_bytes())
        return Settings.model_validate(tomllib.loads(text))
    except FileNotFoundError:
        return Settings()
    except OSError as error:
        cause = f"the settings cannot be opened ({error.strerror})"
        raise UsageError(str(path), cause, "Check that you may read them.") from error
    except tomllib.TOMLDecodeError as error:
        raise toml_error(str(path), text, error) from error
    except ValidationError as error:
        raise _explained(path, text, error) from None


def check_required(path: Path, accept: AcceptSettings, templates: Sequence[Template]) -> None:
    """Refuse an `[accept]` that names a field which is neither built in nor in these templates."""
    for kind, names in accept.required.items():
        known = [spec.name for spec in fields_of(kind, templates)]
        if unknown := [name for name in names if name not in known]:
            text = decode(path.read_bytes())
            subject = f"{path}, line {line_of(text, kind, line_of(text, 'accept'))}"
            remedy = f"{suggestion(unknown[0], known)} A template can add a field of your own."
            raise UsageError(subject, f"accept.{kind} cannot be '{unknown[0]}'", remedy)


def _explained(path: Path, text: str, error: ValidationError) -> UsageError:
    first = error.errors()[0]
    keys = [part for part in first["loc"] if isinstance(part, str)][:2]
    subject = f"{path}, line {line_of(text, keys[-1])}"
    if first["type"] == "extra_forbidden":
        return UsageError(subject, f"'{keys[-1]}' is not a setting", _better_key(keys))
    if first["type"] == "model_type" and len(keys) == 1:
        return UsageError(subject, f"'{keys[0]}' must be a table here", _table_of(keys[0]))
    # An address may hold a password.
    given = "this" if keys[-1] in ("ledger", "webhook", "url") else repr(first["input"])
    remedy = first["msg"].removeprefix("Value error, ").rstrip(".")
    return UsageError(subject, f"{'.'.join(keys)} cannot be {given}", f"{remedy}.")


def _tables() -> dict[str, type[BaseModel]]:
    return {name: type(table) for name, table in Settings() if isinstance(table, _Table)}


def _table_of(key: str) -> str:
    homes = [name for name, table in _tables().items() if key in table.model_fields]
    return f"Move it under [{homes[0]}]." if homes else f"Write [{key}], with its keys below."


def _better_key(keys: list[str]) -> str:
    tables = _tables()
    if any(keys[-1] in table.model_fields for table in tables.values()):
        return _table_of(keys[-1])
    if keys[-1] in Settings.model_fields:
        return "Move it above the first [table]."
    return suggestion(keys[-1], (tables[keys[0]] if len(keys) > 1 else Settings).model_fields)
