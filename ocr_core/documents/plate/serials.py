"""Serial numbers without a check digit, and the year of manufacture."""

import re
from datetime import date
from functools import cache
from itertools import zip_longest

from ocr_core.documents.plate.ratings import UNSURE
from ocr_core.documents.plate.tokens import COLUMN_GAP, Sort, Token, gap, span_of
from ocr_core.reading import Field
from ocr_core.values.span import DIGITS, Grammar, Span

_YEAR = re.compile(r"(?<!\d)((?:18[5-9]|19\d|20[0-5])\d)(?!\d)")
_MONTH_AND_YEAR = re.compile(r"(?:0?[1-9]|1[0-2]) ?[/.-] ?(\d\d)")


def whole_code(first: Token, row: list[Token]) -> Span:
    """Return a whole serial number or date, which may be printed in groups."""
    code, rest = [first], row[row.index(first) + 1 :]
    for token, following in zip_longest(rest, rest[1:]):
        is_glued = " " not in span_of([code[-1], token]).text
        is_rating = not is_glued and following and following.sort is Sort.UNIT
        is_part = token.sort is not Sort.TAKEN and (is_glued or token.has_digit)
        if gap(code[-1], token) > COLUMN_GAP or is_rating or not is_part:
            break
        code.append(token)
    return span_of(code)


def year_in(span: Span, today: date) -> Field | None:
    if not (found := _YEAR.search(span.text) or _MONTH_AND_YEAR.fullmatch(span.text)):
        return None
    reread = span.part(*found.span(1)).read(_grammar(len(found[1])), carefully=True)
    if not reread.distribution:
        return None

    def written(digits: int) -> str:
        return str(digits if digits > 99 else today.year - (today.year - digits) % 100)

    year, best = reread.field(reread.distribution, written), reread.distribution.best
    # In 06/08, the year may be the first of the two.
    return year.at_most(UNSURE) if best <= 12 or best > today.year else year


@cache
def _grammar(length: int) -> Grammar[int]:
    shape = re.compile(_YEAR if length == 4 else r"\d\d")
    return Grammar(f"{DIGITS} ", lambda text: {int(text): 1.0} if shape.fullmatch(text) else {})
