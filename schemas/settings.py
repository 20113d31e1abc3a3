"""A workspace's `slipread.toml`."""

import ipaddress
import re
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
from schemas.locations import PASSWORD_VARIABLE, check_mailbox, check_tag, is_mailbox, split_pattern

EntryColumn = Literal["ticket_id", "volume", "unit", "date", "driver", "truck"]
StatementColumn = Literal[
    "date",
    "booked",
    "amount",
    "debit",
    "credit",
    "direction",
    "currency",
    "original_amount",
    "original_currency",
    "merchant",
    "card",
    "reference",
]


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


def _time_of_day(value: object) -> object:
    if isinstance(value, time):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _clock_time(value) or value  # any other is seconds after midnight, as it always was
    if not (isinstance(value, str) and re.match(r"\d\d?:\d\d", value)):
        raise ValueError('Write the hour and the minute in quotes, such as "02:30"')
    return f"0{value}" if value[1] == ":" else value


def _clock_time(number: float) -> time | None:
    """Return the time that a bare 2.30, 230 or 2 means on a clock."""
    parts = re.fullmatch(r"(\d\d?)\.?([0-5]\d)", f"{number:.2f}" if number < 24 else str(number))
    return time(int(parts[1]), int(parts[2])) if parts and int(parts[1]) < 24 else None


def _expression(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise ValueError(f"It is no regular expression ({error})") from None
    return text


def _network(text: str) -> str:
    try:
        return str(ipaddress.ip_network(text, strict=False))
    except ValueError:
        raise ValueError("Give an address like 10.0.0.5, or a network like 10.0.0.0/24") from None


def _base_path(text: str) -> str:
    path = f"/{text.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*", path):
        raise ValueError("Give a path like /slipread")
    return path


def _location(text: str) -> str:
    if is_mailbox(text):
        check_mailbox(text)
    return text


def _location_with_pattern(text: str) -> str:
    split_pattern(_location(text))
    return text


def _tags(given: object) -> object:
    """Take a number as its digits, since cost centres are often written bare."""
    if not isinstance(given, dict):
        raise ValueError('Write them as { site = "Hamburg" }')
    if not all(type(value) in (str, int) for value in given.values()):
        raise ValueError("Put each value in quotes")
    return dict(check_tag(key, str(value)) for key, value in given.items())


_SEVERAL = BeforeValidator(_one_or_several)
_Text = Annotated[str, Field(min_length=1)]
Texts = Annotated[tuple[_Text, ...], _SEVERAL]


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


class SourceSettings(_Table):
    path: Annotated[_Text, AfterValidator(_location_with_pattern)]
    locale: Annotated[str, AfterValidator(_locale)] | None = None
    kind: Annotated[Kind | None, BeforeValidator(lambda k: None if k == "auto" else k)] = None
    tags: Annotated[dict[str, str], BeforeValidator(_tags)] = {}
    watch: bool = True
    password_variable: _Text = PASSWORD_VARIABLE


class WatchSettings(_Table):
    sources: Annotated[tuple[Annotated[_Text, AfterValidator(_location)], ...], _SEVERAL] = ()
    poll_seconds: float = Field(default=2, gt=0)
    settle_seconds: float = Field(default=3, ge=0)


class NightSettings(_Table):
    entries: Texts = ()
    statements: Texts = ()
    at: Annotated[time, BeforeValidator(_time_of_day)] = time(2, 30)
    zone: Annotated[str, AfterValidator(_zone)] = "UTC"
    webhook: Annotated[str, _starting("https://", "http://")] | None = None
    batches: Annotated[str, Field(min_length=1)] | None = None
    batch_format: Literal["csv", "xlsx", "parquet"] = "csv"

    @property
    def has_work(self) -> bool:
        return bool(self.entries or self.statements or self.batches)


class MatchSettings(_Table):
    lag_days: int = Field(default=5, ge=0, le=60)
    ignore: Texts = ()


class RetentionSettings(_Table):
    days: int | None = Field(default=None, ge=1, strict=True)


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
    trusted_proxies: Annotated[tuple[Annotated[str, AfterValidator(_network)], ...], _SEVERAL] = (
        "127.0.0.1/32",
        "::1/128",
    )
    base_path: Annotated[str, AfterValidator(_base_path)] = ""


class Settings(_Table):
    locale: Annotated[str, AfterValidator(_locale)] | None = None
    ticket_id_pattern: Annotated[_Text, AfterValidator(_expression)] | None = None
    page_seconds: float = Field(default=PAGE_TIMEOUT, gt=0)
    accept: AcceptSettings = AcceptSettings()
    storage: StorageSettings = StorageSettings()
    watch: WatchSettings = WatchSettings()
    sources: tuple[SourceSettings, ...] = ()
    night: NightSettings = NightSettings()
    desk: DeskSettings = DeskSettings()
    webhook: WebhookSettings = WebhookSettings()
    entries: EntrySettings = EntrySettings()
    entry_columns: dict[EntryColumn, Texts] = {}
    match: MatchSettings = MatchSettings()
    statement_columns: dict[StatementColumn, Texts] = {}
    categories: dict[str, Texts] = {}
    item_categories: dict[str, Texts] = {}
    retention: RetentionSettings = RetentionSettings()

    @property
    def has_night_work(self) -> bool:
        return self.night.has_work or self.retention.days is not None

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
            ticket_id_pattern=self.ticket_id_pattern,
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
    subject = f"{path}, line {line_of(text, keys[-1], _table_line(text, first['loc']))}"
    if keys == ["sources"]:
        remedy = "Move it under [watch]. For one with settings of its own, write [[sources]]."
        return UsageError(subject, "'sources' cannot stand so", remedy)
    if first["type"] == "missing":
        return UsageError(subject, f"{'.'.join(keys)} is missing", "Add it.")
    if first["type"] == "extra_forbidden":
        return UsageError(subject, f"'{keys[-1]}' is not a setting", _better_key(keys))
    if first["type"] == "model_type" and len(keys) == 1:
        return UsageError(subject, f"'{keys[0]}' must be a table here", _table_of(keys[0]))
    # An address may hold a password.
    is_address = keys[-1] in ("ledger", "webhook", "url") or "://" in str(first["input"])
    given = "this" if is_address else repr(first["input"])
    remedy = first["msg"].removeprefix("Value error, ").rstrip(".")
    return UsageError(subject, f"{'.'.join(keys)} cannot be {given}", f"{remedy}.")


def _table_line(text: str, place: tuple[int | str, ...]) -> int:
    """Return the line of the table that a key is in, since several tables have the same keys."""
    heading = re.compile(rf"\s*\[+\s*{re.escape(str(place[0]))}\s*\]")
    lines = [number for number, line in enumerate(text.splitlines(), 1) if heading.match(line)]
    index = next((part for part in place[1:2] if isinstance(part, int)), 0)
    return lines[index] if index < len(lines) else 1


def _tables() -> dict[str, type[BaseModel]]:
    return {name: type(table) for name, table in Settings() if isinstance(table, _Table)}


def _table_of(key: str) -> str:
    homes = [name for name, table in _tables().items() if key in table.model_fields]
    return f"Move it under [{homes[0]}]." if homes else f"Write [{key}], with its keys below."


def _better_key(keys: list[str]) -> str:
    tables = _tables()
    if keys[0] == "sources":
        return suggestion(keys[-1], SourceSettings.model_fields)
    if keys[-1] in SourceSettings.model_fields.keys() - Settings.model_fields.keys():
        return "Move it under [[sources]]."
    if any(keys[-1] in table.model_fields for table in tables.values()):
        return _table_of(keys[-1])
    if keys[-1] in Settings.model_fields:
        return "Move it above the first [table]."
    return suggestion(keys[-1], (tables[keys[0]] if len(keys) > 1 else Settings).model_fields)
