"""Receipts with their print but no picture, statements, and planners' answers."""

import hashlib
import zlib
from dataclasses import replace
from decimal import Decimal

import numpy as np
from sqlalchemy import insert

from ocr_core.options import Options
from ocr_core.reading import Item, Kind, Line, TaxRow
from ocr_core.values.locale import Locale
from store.cases import decisions, worklist
from store.intake.backlog import Batch, FilePages
from store.intake.origins import add_tags
from store.intake.sources import LocalFile
from store.ledger.database import now
from store.ledger.documents import change
from store.ledger.recorder import Recorder
from store.ledger.tables import files
from store.matching.intake import take_in_statements
from store.purchases.questions import question_of
from store.reconciliation.record import catch_up
from store.workspace import original_name
from tests.support import record, results, saved, stated
from training.synth.chance import Chance
from training.synth.receipts import printed


def bought(source, total="12.50", *, rows=(), blurred="", paid="Visa", taxes=(), **values):
    """A till's receipt. A value of None is not on it, and digits in `blurred` rows are unsure."""
    usual = {"merchant": "Harbour Fuel", "date": "2026-03-14", "time": "09:41", "currency": "EUR"}
    fields = {n: v for n, v in (usual | {"total": total} | values).items() if v is not None}
    merchant = fields.get("merchant") or ""
    items = [Item(name, Decimal(amount), 0.999) for name, amount in fields.pop("items", ())]
    texts = [
        merchant,
        "12 Quay Road, Port Ellen",
        *([f"Receipt no {fields['receipt_number']}"] if "receipt_number" in fields else []),
        *(rows or [f"Goods of {merchant or 'Harbour Fuel'} {total}"]),
        f"TOTAL {total}",
        f"{paid} {total}",
        f"{fields.get('date', '')} {fields.get('time', '')}",
        "Thank you, and come again",
    ]
    lines = [_line(text, 0.6 if blurred and blurred in text else 0.9999, source) for text in texts]
    return replace(
        stated(source, Kind.RECEIPT, items=items, **fields),
        lines=tuple(line for line in lines if line.text.strip()),
        items_add_up=bool(items) or None,
        taxes=tuple(TaxRow(*map(Decimal, row)) for row in taxes),
    )


def _line(text, confidence, source):
    width = 9 + zlib.crc32(source.encode()) % 999  # no two pictures have a row in one place
    box = ((0, 0), (width, 0), (width, 9), (0, 9))
    return Line(text, confidence, box, (confidence,) * len(text), (0.5,) * len(text))


def slip(shop, first, second):
    """The picture of a receipt with two items."""
    total = f"{Decimal(first) + Decimal(second)}"
    rows = [(shop, ""), ("2026-01-31", "14:05"), ("Bread", first), ("Bananas", second)]
    return np.asarray(printed(Chance("a"), [*rows, ("Total", total), ("Cash", total)]))


def sha256_of(reading):
    return hashlib.sha256(repr(reading).encode()).hexdigest()


def id_of(reading):
    return f"{sha256_of(reading)[:24]}-1"


def keep(workspace, *readings, **tags):
    """Record readings, each with an original and these tags."""
    record(workspace, *readings)
    for reading in readings:
        workspace.originals.write(original_name(sha256_of(reading)), reading.source.encode())
        if tags:
            tag(workspace, reading, **tags)


def in_one_file(workspace, *pages, content=b"stack"):
    sha256 = "f" * 64
    with workspace.ledger.writing() as ledger:
        row = {"sha256": sha256, "source": "stack.pdf", "pages": len(pages), "is_read": False}
        ledger.execute(insert(files).values(**row, taken_at=now()))
    workspace.originals.write(original_name(sha256), content)
    work = [FilePages(sha256, "stack.pdf", tuple(range(1, len(pages) + 1)))]
    read = [
        replace(one, source="stack.pdf", page=number)
        for number, page in enumerate(pages, 1)
        for one in (page if isinstance(page, list) else [page])
    ]
    Recorder(workspace).record(Batch(work, Options(), workspace.originals, 60), read)
    return [f"{sha256[:24]}-{one.page}" for one in read]


def tag(workspace, reading, **tags):
    with workspace.ledger.writing() as ledger:
        add_tags(ledger, [(sha256_of(reading), one) for one in tags.items()])
        change(ledger, id_of(reading))
        catch_up(ledger, workspace.settings.accept)


def statement(workspace, *rows, header="Date,Description,Amount", name="card.csv", locale=None):
    path = saved(workspace.folder.parent / name, "\n".join((header, *rows)))
    return take_in_statements(workspace, [LocalFile(path)], Locale.named(locale))


def question(workspace, reason):
    with workspace.ledger.reading() as ledger:
        return question_of(ledger, worklist.next_case(ledger, worklist.Filter(reason=reason), "p1"))


def answer(workspace, reason, action, choice=""):
    with workspace.ledger.writing() as ledger:
        case = worklist.next_case(ledger, worklist.Filter(reason=reason), "p1")
        assert question_of(ledger, case).allows(action, choice)
        decision = decisions.Decision("p1", action, choice=choice)
        decisions.decide(ledger, workspace.settings.accept, case, decision)


def statuses(workspace):
    return dict(results(workspace, "documents", "source, status"))


def queued(workspace):
    return [code for (code,) in results(workspace, "queue", "reason_codes[1]")]
