"""What a meter's rows say: each label that a template knows, with the text that is its value."""

import re
from dataclasses import dataclass

from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import Match
from ocr_core.values.span import Span, as_digits

VOLUMES = frozenset({"volume", "net_volume", "gross_volume"})
NUMERIC = VOLUMES | {"totaliser_before", "totaliser_after", "totaliser"}
_FILL = " .:;*=_,'`|#"
_WORD = re.compile(r"[^\W\d_]{3,}")
_CELL = re.compile(r"[^\s*]+")
_TOKEN = re.compile(r"(?:(?!\.\.)[^\s*=])+")
_LONE_STROKE = re.compile(r"[ .,:;]{1,3}[1lI|!i](?=L\b|ltr|gal|\W)")
_BROKEN_STROKE = re.compile(r"(?<!L)[.,]?[:;|]+")
_NEXT_WORD = re.compile(r"[ .,:;]*([^\W\d_]+)")
_LETTERS_AT_END = re.compile(r"(?<=[\dO])[:;]?[^\W\d_OØ][^\W_]*[^\W\d_]$")


@dataclass(frozen=True, eq=False)
class Statement:
    match: Match
    row: Row
    value: Span | None
    # Unknown words stand beside the label, as in "Tank volume": it may mean something else.
    qualified: bool

    @property
    def meaning(self) -> str:
        return self.match.phrase.meaning

    @property
    def has_digits(self) -> bool:
        return bool(self.value and re.search(r"\d", self.value.text))

    @property
    def label(self) -> Span:
        return Span(self.row, self.match.start, self.match.end)


def number_in(span: Span, catalogue: Catalogue) -> Span | None:
    """Return the longest run of words that are mostly digits, however damaged.

    A one-letter unit that touches the number stays with it, since it may be a digit.
    """
    runs: list[Span] = []
    for token in _TOKEN.finditer(span.text):
        word = span.part(*token.span()).trimmed(_FILL)
        if (tail := _LETTERS_AT_END.search(word.text)) and catalogue.meter_words.find(tail[0]):
            word = word.part(0, tail.start())
        digits, letters = _digits(word), sum(map(str.isalpha, as_digits(word.text)))
        if not digits or digits < letters or (digits == 1 and word.text[0] in "1Il" and letters):
            continue
        if (
            runs
            and word.start - runs[-1].end <= 3
            and "*" not in span.row.text[runs[-1].end : word.start]
        ):
            word = Span(span.row, runs.pop().start, word.end)
        runs.append(word)
    return max(runs, key=_digits, default=None)


def with_doubtful_end(number: Span, catalogue: Catalogue) -> tuple[Span, bool]:
    """Return the number with what may be a worn last 1, and whether a unit stands after that."""

    def has_unit_at(place: int) -> bool:
        word = _NEXT_WORD.match(text, place)
        return bool(word and text[place - 1] != "L" and _is_unit(word[1], catalogue))

    text, end = number.row.text, number.end
    lone = _LONE_STROKE.match(text, end)
    if stroke := lone if lone and has_unit_at(lone.end()) else _BROKEN_STROKE.match(text, end):
        end = stroke.end()
    return Span(number.row, number.start, end), has_unit_at(end)


def _digits(word: Span) -> int:
    return sum(map(str.isdigit, as_digits(word.text))) if re.search(r"[\dOØ]", word.text) else 0


def statements(rows: list[Row], catalogue: Catalogue, is_skimmed: bool = False) -> list[Statement]:
    """Find each known label with its value. `is_skimmed` allows fewer edits in sure print."""
    labelled = [_in_row(row, catalogue, is_skimmed) for row in rows]
    found = []
    for index, in_row in enumerate(labelled):
        if in_row and _are_headings(in_row):
            below = zip(rows[index + 1 : index + 3], labelled[index + 1 :], strict=False)
            for row, others in below:
                if any(s.match.start < 2 for s in others) and not _is_units(row, catalogue):
                    break
                if not _is_units(row, catalogue):
                    in_row = _with_values_below(in_row, row, catalogue)
                    break
        found += in_row
    return found


def _are_headings(labels: list[Statement]) -> bool:
    """Whether these labels have no values. One character between two of them is a speck."""
    return not labels[-1].value and all(not one.value or len(one.value.text) < 2 for one in labels)


def _is_units(row: Row, catalogue: Catalogue) -> bool:
    """Whether the row is a rule, or a second line of headings such as "°C  Liter"."""
    rest = row.text
    for match in catalogue.meter_words.find(row.text):
        if match.phrase.meaning != "products":
            rest = rest.replace(row.text[match.start : match.end], "")
    return not re.search(r"\d|\w\w", rest)


def _is_unit(text: str, catalogue: Catalogue) -> bool:
    return any(m.phrase.meaning != "products" for m in catalogue.meter_words.find(text))


def _has_other_words(text: str, catalogue: Catalogue) -> bool:
    return any(not _is_unit(word, catalogue) for word in _WORD.findall(text))


def _in_row(row: Row, catalogue: Catalogue, is_skimmed: bool) -> list[Statement]:
    matches: list[Match] = []
    for match in catalogue.meter.find(row.text, row.confidences if is_skimmed else None):
        before = row.text[matches[-1].end if matches else 0 : match.start]
        is_value = matches and matches[-1].phrase.meaning == "product" and ":" in before
        follows_number = re.search(r"[\dO][ *]*$", before) or (matches and before.strip(_FILL))
        label = row.text[match.start : match.end]
        if not is_value and not (follows_number and _is_unit(label, catalogue)):
            matches.append(match)
    found = []
    ends = [match.start for match in matches[1:]] + [len(row.text)]
    for match, end in zip(matches, ends, strict=False):
        value = Span(row, match.end, end).trimmed(_FILL)
        beside = row.text[: match.start] if match is matches[0] else ""
        text = value.text
        if match.phrase.meaning in NUMERIC:
            number = number_in(value, catalogue)
            beside += " " + row.text[match.end : number.start if number else end]
            text = number.text if number else ""
        qualified = _has_other_words(beside, catalogue)
        has_value = re.search(r"\d|\w\w", text)
        found.append(Statement(match, row, value if has_value else None, qualified))
    return _without_stray_labels(found)


def _without_stray_labels(found: list[Statement]) -> list[Statement]:
    """Qualify a label that follows one without a value, as in "Ordered net volume 500"."""
    if not any(statement.value for statement in found):
        return found
    kept = []
    for previous, statement in zip([None, *found], found, strict=False):
        stray = previous is not None and not previous.value and statement.meaning in NUMERIC
        kept.append(
            Statement(statement.match, statement.row, statement.value, statement.qualified or stray)
        )
    return kept


def _with_values_below(
    labels: list[Statement], below: Row, catalogue: Catalogue
) -> list[Statement]:
    """Give each word of the row below to the heading that is nearest across the page."""

    def distance(statement: Statement, cell: Span) -> float:
        left, right = statement.row.xs[[statement.match.start, statement.match.end - 1]]
        return float(max(left - cell.x, cell.x - right, 0))

    cells: dict[Statement, list[Span]] = {statement: [] for statement in labels}
    for word in _CELL.finditer(below.text):
        cell = Span(below, *word.span())
        # A unit belongs with the number before it, wherever that leaves it.
        is_unit = re.fullmatch(r"°?[CF]|[Ll]", cell.text) and any(cells.values())
        if not is_unit:
            owner = min(labels, key=lambda statement: distance(statement, cell))
        cells[owner].append(cell)
    found = []
    for statement, own in cells.items():
        value = Span(below, own[0].start, own[-1].end) if own else None
        number = number_in(value, catalogue) if value and statement.meaning in NUMERIC else None
        # A figure behind words of its own, as in "Tank 4000", is theirs and not the heading's.
        words = below.text[own[0].start : number.start] if number else ""
        qualified = statement.qualified or _has_other_words(words, catalogue)
        found.append(Statement(statement.match, statement.row, value, qualified))
    return found
