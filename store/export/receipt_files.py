"""The accountant's tables as CSV or xlsx, or in a ZIP with the originals."""

import io
import os
import re
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path, PurePosixPath
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from sqlalchemy import select

from ocr_core.errors import UsageError
from ocr_core.load.pdf import some_pages
from ocr_core.reading import Status
from ocr_core.values.locale import Locale
from store.export.receipts import Attention, Books, Record, gather_books
from store.export.selection import Selection
from store.export.spreadsheets import csv_file, xlsx_file
from store.ledger.database import StorageError, chunks
from store.ledger.tables import documents
from store.storage import is_local, read_at, write_at
from store.workspace import Workspace, original_name

SUFFIXES = (".csv", ".xlsx", ".zip")
_LONGEST_MERCHANT = 40  # characters of a file's name
_BY_CONTENT = {b"%PDF": ".pdf", b"\xff\xd8": ".jpg", b"\x89PNG": ".png"}


def check_format(address: str) -> str:
    if (suffix := PurePosixPath(address).suffix.lower()) not in SUFFIXES:
        raise UsageError(address, "this format cannot be written", "Use .csv, .xlsx or .zip.")
    return suffix


def write_receipts(
    workspace: Workspace,
    selection: Selection,
    suffix: str,
    out: BinaryIO,
    locale: Locale | None = None,
) -> Books:
    """Write one file. A CSV file holds only the first table."""
    books = gather_books(workspace, selection)
    if suffix == ".csv":
        out.write(csv_file(books.tables()["receipts"], locale))
    elif suffix == ".xlsx":
        out.write(xlsx_file(books.tables()))
    else:
        with ZipFile(out, "w") as archive:
            _add_originals(workspace, books, archive)
            archive.writestr("receipts.xlsx", xlsx_file(books.tables()))
            for name, rows in books.tables().items():
                archive.writestr(f"{name}.csv", csv_file(rows, locale), ZIP_DEFLATED)
    return books


def save_receipts(
    workspace: Workspace, selection: Selection, address: str, locale: Locale | None
) -> tuple[Books, list[str]]:
    """Write at a path or on S3, and return the files. CSV has its other tables beside it."""
    suffix, written = check_format(address), [address]
    if suffix == ".zip" and is_local(address):
        return _save_large(workspace, selection, Path(address), locale), written
    books = write_receipts(workspace, selection, suffix, content := io.BytesIO(), locale)
    write_at(address, content.getvalue())
    for name, rows in list(books.tables().items())[1:] if suffix == ".csv" else ():
        written.append(f"{address[: -len(suffix)]}-{name}{suffix}")
        write_at(written[-1], csv_file(rows, locale))
    return books, written


def _save_large(
    workspace: Workspace, selection: Selection, path: Path, locale: Locale | None
) -> Books:
    """Write a ZIP atomically, without holding a year's originals in memory."""
    partial = path.with_name(f".{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as out:
                books = write_receipts(workspace, selection, ".zip", out, locale)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check the free space and the permissions, then run it again."
        raise StorageError(str(path), f"it cannot be written ({error.strerror})", remedy) from error
    return books


def _add_originals(workspace: Workspace, books: Books, archive: ZipFile) -> None:
    by_file, used = defaultdict(list), Counter[str]()
    for record in books.receipts:
        by_file[record["sha256"]].append(record)
    stacks = _stacks(workspace, list(by_file))
    for sha256, records in by_file.items():
        content = read_at(workspace.originals.address(original_name(sha256)))
        for record in records:
            if content is None:
                remedy = "Its original is missing. Ingest its source again to restore it."
                books.note(record, Attention.NO_ORIGINAL, remedy)
                continue
            # A stack may hold the receipts of others, which must not be handed on.
            own = some_pages(content, record["pages"]) if sha256 in stacks else content
            if own is None and "original" in records[0]:  # a stack that cannot be cut goes in once
                record["original"] = records[0]["original"]
                continue
            stem = _stem(record)
            used[stem.casefold()] += 1
            count = used[stem.casefold()]
            name = f"originals/{stem}{f'_({count})' * (count > 1)}{_suffix(record, content)}"
            record["original"] = name
            archive.writestr(name, own or content)


def _stacks(workspace: Workspace, hashes: list[str]) -> set[str]:
    """Return the files on whose pages several documents begin, erased ones included."""
    counts = (documents.c.status != Status.SKIPPED) | (documents.c.source == "")
    query = select(documents.c.sha256, documents.c.page).where(counts).distinct()
    with workspace.ledger.reading() as ledger:
        found = (ledger.scalars(query.where(documents.c.sha256.in_(s))) for s in chunks(hashes))
        pages = Counter(sha256 for some in found for sha256 in some)
    return {sha256 for sha256, count in pages.items() if count > 1}


def _stem(record: Record) -> str:
    merchant = unicodedata.normalize("NFC", record.get("merchant", ""))
    words = "-".join(re.findall(r"[^\W_]+", merchant))[:_LONGEST_MERCHANT].strip("-")
    parts = (record["date"] or "undated", words or "unknown", record.get("total"))
    currency = re.sub(r"[^A-Z]", "", record.get("currency", ""))
    return "_".join(str(part) for part in (*parts, currency) if part not in (None, ""))


def _suffix(record: Record, content: bytes) -> str:
    known = (suffix for magic, suffix in _BY_CONTENT.items() if content.startswith(magic))
    own = PurePosixPath(record["source"]).suffix.lower()
    return next(
        known,
        own if re.fullmatch(r"\.(jpe?g|png|tiff?|hei[cf]|avif|webp|bmp|gif|pdf)", own) else "",
    )
