"""A reading as a table on the terminal."""

from collections.abc import Mapping

from rich.console import Console
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from ocr_core.reading import Line, Reading, Reliability
from slipread.terminal import RELIABILITY_STYLES, STATUS_STYLES, plain, say


def _table(*headings: str) -> Table:
    numbers = ("confidence", "amount", "quantity", "price")
    columns = (
        Column(h, justify="right" if h in numbers else "left", overflow="fold") for h in headings
    )
    return Table(*columns, box=None, header_style="dim", pad_edge=False)


def _sureness(confidence: float, reliability: Reliability) -> tuple[Text, Text]:
    style = RELIABILITY_STYLES[reliability]
    return plain(f"{int(confidence * 10_000) / 100:.2f}%", style), plain(reliability, style)


def show(out: Console, reading: Reading, explain: bool, origin: Mapping[str, str | None]) -> None:
    title = plain(reading.source, "bold")
    title.append(f"{_place(reading)}  {reading.kind or ''}".rstrip(), "not bold")
    out.print(
        title + Text("  ") + plain(reading.status, STATUS_STYLES[reading.status]), soft_wrap=True
    )
    if origin.get("sender"):
        say(out, f"  From {origin['sender']}: {origin['subject'] or 'no subject'}", "dim")
    for reason in reading.reasons:
        say(out, f"  {reason.message}", STATUS_STYLES[reading.status].removeprefix("bold "))
    tables = [_fields(reading), _items(reading), *([_rows(reading)] if explain else [])]
    for table in tables:
        if table.row_count:
            out.print(Padding(table, (0, 0, 1, 2), expand=False))
    if explain:
        for proof in reading.proofs:
            say(out, f"  {proof}")
        if not reading.reasons:
            say(out, "  Accepted: every required field is sure enough, and nothing contradicts it.")
    elif not any(table.row_count for table in tables):
        out.print()


def _place(reading: Reading) -> str:
    if reading.pages:
        return f"  pages {', '.join(map(str, reading.pages))}"
    return f"  page {reading.page}" * bool(reading.page) + f", part {reading.part}" * bool(
        reading.part
    )


def _fields(reading: Reading) -> Table:
    table = _table("field", "value", "confidence", "reliability", "")
    for name, field in reading.fields.items():
        first = f"first read as {field.raw}" if field.raw else ""
        table.add_row(
            name,
            plain(field.value),
            *_sureness(field.confidence, field.reliability),
            plain(first, "dim"),
        )
    return table


def _items(reading: Reading) -> Table:
    table = _table("item", "quantity", "price", "amount", "confidence", "reliability")
    for item in reading.items:
        quantity = f"{item.quantity or ''} {item.unit or ''}".strip()
        cells = map(plain, (item.name, quantity, item.unit_price or "", item.amount))
        table.add_row(*cells, *_sureness(item.confidence, item.reliability))
    if reading.items_add_up is False:
        table.caption, table.caption_justify = "The items do not add up.", "left"
    return table


def _coloured(line: Line) -> Text:
    pairs = zip(line.text, line.character_reliabilities, strict=True)
    return Text.assemble(*((text, RELIABILITY_STYLES[how]) for text, how in pairs))


def _rows(reading: Reading) -> Table:
    table = _table("row", "template", "corrected from")
    for line in reading.lines:
        table.add_row(_coloured(line), plain(line.template or "-"), plain(line.raw or "", "cyan"))
    return table
