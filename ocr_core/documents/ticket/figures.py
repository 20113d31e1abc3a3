"""Which numbers on a ticket are its volumes and its totalisers."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import permutations, product

from ocr_core.documents.ticket.expansion import TEMPERATURE, Number
from ocr_core.documents.ticket.statements import NUMERIC, Statement, number_in, with_doubtful_end
from ocr_core.recognition.glyphs import Glyphs
from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.values.likeness import by_likeness
from ocr_core.values.numbers import METERED, METERED_BEFORE_UNIT, last_digit
from ocr_core.values.span import Reread, Span

Figure = Reread[Decimal]

_OPEN_TO_A_FIGURE = ("start", "finish", "totaliser", "meter_id")
_MAX_LOOSE = 12
_CLEAR = 0.97


@dataclass
class Figures:
    billed: list[Figure] = field(default_factory=list)  # a meter may print one twice
    gross: list[Figure] = field(default_factory=list)
    before: Figure | None = None
    after: Figure | None = None
    loose: list[Figure] = field(default_factory=list)  # numbers that no template explains
    temperature: Number = field(default_factory=lambda: Number({}))
    billed_is_net: bool = False
    net_is_missing: bool = False  # the ticket speaks of a net volume, and none was found


def find_figures(
    rows: list[Row], said: list[Statement], catalogue: Catalogue, glyphs: Glyphs
) -> Figures:
    def read(value: Span | None) -> Figure | None:
        if not (number := value and number_in(value, catalogue)):
            return None
        number, has_unit = with_doubtful_end(number, catalogue)
        return number.read(METERED_BEFORE_UNIT if has_unit else METERED)

    by_meaning: dict[str, list[Figure]] = {meaning: [] for meaning in NUMERIC}
    loose_spans, explained = [], set()
    for statement in sorted(said, key=lambda s: s.match.edits > s.match.length // 5):
        explained |= {statement.row, statement.value and statement.value.row}
        if statement.meaning in NUMERIC and not statement.qualified:
            if figure := read(statement.value):
                by_meaning[statement.meaning].append(figure)
        elif statement.meaning in (*NUMERIC, *_OPEN_TO_A_FIGURE):
            loose_spans.append(statement.value)
    proved = _proved_at_first_sight(by_meaning)
    for some in by_meaning.values():
        some[:] = [one if one in proved else by_likeness(one.carefully(), glyphs) for one in some]
    loose_spans += [Span(row, 0, len(row.text)) for row in rows if row not in explained]
    candidates = (read(span) for span in loose_spans if span and not _is_date_or_time(span))
    loose = [figure for figure in candidates if figure and figure.distribution][:_MAX_LOOSE]

    net, plain, gross = (by_meaning[name] for name in ("net_volume", "volume", "gross_volume"))
    figures = Figures(net or plain or gross, gross or (plain if net else []), loose=loose)
    figures.billed_is_net = bool(net) or bool(plain and gross)
    speaks_of_net = any(s.meaning in ("net_volume", "corrected_to") for s in said)
    figures.net_is_missing = speaks_of_net and not net and not plain
    befores, afters = by_meaning["totaliser_before"], by_meaning["totaliser_after"]
    totalisers = [*befores, *afters, *by_meaning["totaliser"]]
    if len(totalisers) == 2 and not (befores and afters):
        # Their labels are alike, or were read alike: the meter prints them in order.
        figures.before, figures.after = sorted(totalisers, key=lambda f: rows.index(f.span.row))
    else:
        figures.before, figures.after = next(iter(befores), None), next(iter(afters), None)
        figures.loose += [figure for figure in by_meaning["totaliser"] if figure.distribution]
    _place_by_arithmetic(figures)
    warmth = next((s.value for s in said if s.meaning == "temperature" and s.value), None)
    if warmth and figures.gross and figures.billed_is_net:
        figures.temperature = warmth.read(TEMPERATURE).distribution
    return figures


def _proved_at_first_sight(by_meaning: dict[str, list[Figure]]) -> tuple[Figure, ...]:
    """Return clear totalisers and the clear volume that they differ by. They need no more views."""
    volumes = by_meaning["gross_volume"] or by_meaning["volume"] or by_meaning["net_volume"]
    for trio in product(by_meaning["totaliser_before"], by_meaning["totaliser_after"], volumes):
        if all(figure.distribution.confidence >= _CLEAR for figure in trio):
            before, after, volume = (figure.distribution.best for figure in trio)
            if after - before == volume:
                return trio
    return ()


def _is_date_or_time(span: Span) -> bool:
    """Whether the text has digits joined as in a date or a time."""
    text = span.text
    return any(
        text[i] in ":/-" and text[i - 1].isdigit() and text[i + 1].isdigit()
        for i in range(1, len(text) - 1)
    )


def _place_by_arithmetic(figures: Figures) -> None:
    """Assign unlabelled numbers to volume and totalisers where one is the others' difference."""
    known = [figures.before, figures.after, next(iter(figures.gross or figures.billed), None)]
    gaps = [index for index, figure in enumerate(known) if figure is None]
    for choice in permutations(figures.loose, len(gaps)) if gaps else ():
        filled = dict(zip(gaps, choice, strict=True))
        before, after, volume = (filled.get(i) or figure for i, figure in enumerate(known))
        if before and after and volume and _agree(before, after, volume):
            figures.before, figures.after = before, after
            figures.billed = figures.billed or [volume]
            figures.loose = [figure for figure in figures.loose if figure not in choice]
            return


def _agree(before: Figure, after: Figure, volume: Figure) -> bool:
    if not (before.distribution and after.distribution and volume.distribution):
        return False
    low, high, amount = before.distribution.best, after.distribution.best, volume.distribution.best
    # A totaliser is for life, so it is the larger; and small numbers agree by chance.
    return low > amount >= 10 and low >= 1000 and abs(high - low - amount) <= last_digit(amount)
