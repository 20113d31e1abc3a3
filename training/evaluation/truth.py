"""What is known of some pages: from a labelled folder, or from a workspace's planners."""

import io
import json
import shlex
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from PIL import Image
from sqlalchemy import select

from ocr_core.errors import UsageError
from ocr_core.load.files import read_bytes
from ocr_core.load.text import decode
from ocr_core.options import Options
from ocr_core.reading import Box, Kind, Status
from store.ledger.documents import present, present_values
from store.ledger.tables import documents, labels
from store.workspace import Workspace, original_name

LABELS = "labels.jsonl"
_MOST_REVIEWED = 1_000  # the latest


@dataclass(frozen=True)
class Text:
    text: str
    box: Box | None = None  # without one, it is sought on the whole page


@dataclass(frozen=True)
class KnownPage:
    name: str
    content: Callable[[], bytes]
    options: Options
    number: int = 1
    fields: dict[str, list[str | None]] = field(default_factory=dict)  # None: it is not printed
    texts: tuple[Text, ...] = ()
    whole_text: str | None = None
    in_stored_pixels: bool = False  # its boxes; a very large picture is read at a smaller size

    def at_size(self, content: bytes, pixels: int) -> "KnownPage":
        """Return the page with its boxes scaled to a picture of this size."""
        scale = 1.0
        with suppress(OSError), Image.open(io.BytesIO(content)) as stored:
            scale = (pixels / stored.width / stored.height) ** 0.5 if self.in_stored_pixels else 1
        texts = (
            Text(t.text, t.box and _box([n * scale for xy in t.box for n in xy]))
            for t in self.texts
        )
        return replace(self, texts=tuple(texts))


@dataclass
class Labelled:
    pages: list[KnownPage] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def of_folder(folder: Path, options: Options) -> Labelled:
    path, found = folder / LABELS, Labelled()
    if not path.is_file():
        remedy = f"Name a folder with images/ and {LABELS}, or none to use the workspace."
        raise UsageError(str(folder), f"there is no {LABELS} here", remedy)
    options = _with_flags(folder / "options", options)
    for number, line in enumerate(decode(path.read_bytes()).split("\n"), 1):
        try:
            if line.strip("\x1a \t\ufeff"):
                record = json.loads(line.lstrip("\ufeff"), parse_float=str, parse_int=str)
                found.pages.append(_page(folder, record, options))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            remedy = "Write it as one JSON object, as in docs/training.md."
            found.problems.append(f"{path}, line {number}: this is no label ({cause}). {remedy}")
    return found


def _with_flags(path: Path, options: Options) -> Options:
    """Apply a set's own flags for `slipread read`. A locale that was asked for outranks its own."""
    try:
        words = shlex.split(decode(path.read_bytes()).strip("\x1a")) if path.is_file() else []
        words = [
            part for word in words for part in (word.split("=", 1) if word[:2] == "--" else [word])
        ]
        flags = dict(zip(words[::2], words[1::2], strict=True))
        kind = flags.pop("--kind", "auto")
        chosen = {name: flags.pop(f"--{name}", None) for name in ("locale", "allow")}
        if flags:
            raise ValueError(f"{next(iter(flags))} is not known")
        locale = options.locale or chosen["locale"]
        return replace(
            options,
            kind=None if kind == "auto" else Kind(kind),
            locale=locale,
            allow=chosen["allow"],
        )
    except ValueError as error:
        remedy = "Give only --kind, --locale and --allow, each with its value."
        raise UsageError(str(path), f"the flags are not understood ({error})", remedy) from error


def _page(folder: Path, record: dict[str, Any], options: Options) -> KnownPage:
    path = folder / record["image"].replace("\\", "/")
    fields = {
        name: [value, *record.get("also", {}).get(name, [])]
        for name, value in record.get("fields", {}).items()
    }
    boxed = (Text(box["text"], _box(box["quad"])) for box in record.get("boxes", ()))
    texts = (*boxed, *map(Text, record.get("lines", ())))
    whole = record.get("text")
    stated = (
        whole,
        *(one.text for one in texts),
        *(v for values in fields.values() for v in values),
    )
    if not all(isinstance(value, str | None) for value in stated):
        raise ValueError("a value is not text")
    content = partial(read_bytes, path, str(path))
    return KnownPage(record["image"], content, options, 1, fields, texts, whole, True)


def _box(quad: list[Any]) -> Box:
    numbers = [n for part in quad for n in (part if isinstance(part, list) else [part])]
    if len(numbers) != 8:
        raise ValueError("a quad has four corners")
    whole = [round(float(number)) for number in numbers]
    return tuple(zip(whole[::2], whole[1::2], strict=True))


def of_workspace(workspace: Workspace, options: Options) -> Labelled:
    """Gather a workspace's labelled lines, and the fields that planners vouched for."""

    def original(sha256: str, source: str) -> bytes:
        with workspace.originals.local(original_name(sha256)) as path:
            return read_bytes(path, source)

    is_approved = documents.c.decision.is_not(None) & (documents.c.status == Status.ACCEPTED)
    query = present().where(is_approved | documents.c.document_id.in_(select(labels.c.document_id)))
    found = Labelled()
    with workspace.ledger.reading() as ledger:
        query = query.where(documents.c.page > 0).order_by(documents.c.number.desc())
        for row in ledger.execute(query.limit(_MOST_REVIEWED)).all():
            lines = ledger.execute(select(labels).filter_by(document_id=row.document_id))
            texts = tuple(Text(line.text, _box(line.box)) for line in lines if line.text)
            fields: dict[str, list[str | None]] = {
                name: [value]
                for name, value in present_values(row.content).items()
                if row.decision and row.content["fields"].get(name, {}).get("confidence") == 1
            }
            kind, locale = (row.options.get(name) for name in ("kind", "locale"))
            own = replace(options, kind=kind and Kind(kind), locale=locale or options.locale)
            content = partial(original, row.sha256, row.source)
            found.pages.append(KnownPage(row.source, content, own, row.page, fields, texts))
    return found
