"""Which label and which unit belong to each value: before it, after it, or over it."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from ocr_core.documents.plate.tokens import OTHER, Sort, Token
from ocr_core.templates.vocabulary import UNITLESS

_HEADS_ROWS = 4  # of values, under one row of units
_ASIDE = 1.5  # capital heights by which a value may miss its heading


@dataclass(frozen=True)
class Pair:
    value: Token
    label: Token | None = None
    unit: Token | None = None
    is_guess: bool = False  # its unit could as well be its neighbour's

    @property
    def quantity(self) -> str | None:
        """What the value measures. Its unit outranks its label, since "Output" may be volts."""
        label = self.label.quantity if self.label else None
        if label in (OTHER, *UNITLESS):
            return label
        return self.unit.quantity if self.unit else label


def pairs_of(rows: list[list[Token]]) -> tuple[list[Pair], list[Token]]:
    """Return each value with its label and unit, and the labels and units that have no value."""
    found: list[Pair] = []
    spare: list[list[Token]] = []
    used = set[Token | None]()
    for tokens in rows:
        in_row = [_headed(pair, spare) for pair in _in_row(tokens, spare[-1] if spare else [])]
        found += in_row
        used |= {token for pair in in_row for token in (pair.label, pair.unit)}
        spare.append([t for t in tokens if t.sort in (Sort.LABEL, Sort.UNIT) and t not in used])
    return found, [token for tokens in spare for token in tokens if token not in used]


def _gap(left: Token, right: Token) -> float:
    return (right.reach[0] - left.reach[1]) / left.span.row.height


def _is_value(token: Token) -> bool:
    is_code = token.sort is Sort.WORD and any(map(str.isdigit, token.span.text))
    return token.sort is Sort.NUMBER or is_code


def _is_prefix(word: Token, rest: Token) -> bool:
    """Whether a short word begins a serial number, as in "No. UD 0609"."""
    is_short = word.sort is Sort.WORD and len(word.span.text) <= 4 and word.span.text.isupper()
    return is_short and _is_value(rest) and _gap(word, rest) < 2.5


def _in_row(tokens: list[Token], above: list[Token]) -> list[Pair]:
    prefixes = {
        word
        for label, word, rest in zip(tokens, tokens[1:], tokens[2:], strict=False)
        if label.quantity == "serial_number" and _is_prefix(word, rest)
    }
    pairs = {token: Pair(token) for token in tokens if _is_value(token) or token in prefixes}
    for at, token in enumerate(tokens):
        before = tokens[max(0, at - 2) : at]
        if token not in pairs or not before:
            continue
        if before[-1].sort is Sort.LABEL:
            pairs[token] = Pair(token, before[-1])
        elif [one.sort for one in before] == [Sort.LABEL, Sort.UNIT]:  # "Mass (kg) 12"
            pairs[token] = Pair(token, before[0], before[1])
    taken = {pair.unit for pair in pairs.values()}

    def is_free(token: Token) -> bool:
        if token.sort is Sort.NUMBER:
            return not pairs[token].unit and pairs[token].quantity not in UNITLESS
        return token.sort is Sort.UNIT and token not in taken

    for free, run in groupby(tokens, is_free):
        for chain in _chains(list(run)) if free else ():
            is_named = chain[0] in pairs and (pairs[chain[0]].label or _over(chain[0], above))
            links, is_guess = _links(chain, bool(is_named))
            for one, other in links:
                value, unit = (one, other) if one.sort is Sort.NUMBER else (other, one)
                pairs[value] = replace(pairs[value], unit=unit, is_guess=is_guess)
    return list(pairs.values())


def _chains(tokens: list[Token]) -> list[list[Token]]:
    """Split the tokens into runs in which numbers and units alternate."""
    chains = [tokens[:1]]
    for left, right in pairwise(tokens):
        if left.sort is right.sort:
            chains.append([])
        chains[-1].append(right)
    return chains


def _links(chain: list[Token], starts_named: bool) -> tuple[list[tuple[Token, Token]], bool]:
    """Pair numbers with units, as in "V 400 Hz 50" or "400 V 50 Hz", and say if that is a guess."""
    neighbours = list(pairwise(chain))
    if len(chain) % 2 == 0 or len(chain) == 1:
        return neighbours[::2], False

    def cost(links: list[tuple[Token, Token]]) -> float:
        # Few plates put the unit first, and a named value is followed by its own.
        usual = 1.0 if links[0][0].sort is Sort.NUMBER else 2.0 + 4 * starts_named
        return usual * sum(_gap(*link) for link in links)

    best, other = sorted((neighbours[::2], neighbours[1::2]), key=cost)
    return best, cost(other) < 2 * cost(best)


def _over(value: Token, heads: list[Token]) -> list[Token]:
    left, right = value.reach
    aside = _ASIDE * value.span.row.height
    near = (
        head for head in heads if head.reach[0] - aside < right and head.reach[1] + aside > left
    )
    return sorted(near, key=lambda head: abs(head.span.x - value.span.x))


def _headed(pair: Pair, spare: list[list[Token]]) -> Pair:
    if pair.label:
        return pair
    for distance, heads in enumerate(reversed(spare[-_HEADS_ROWS:])):
        over = _over(pair.value, heads)
        label = next((head for head in over if head.sort is Sort.LABEL), None)
        unit = next((head for head in over if head.sort is Sort.UNIT), None)
        if label and not distance and not (pair.unit and label.quantity in UNITLESS):
            return replace(pair, label=label, unit=pair.unit or unit)
        # One stray unit heads nothing; a row of them is a table.
        if unit and not pair.unit and sum(head.sort is Sort.UNIT for head in heads) > 1:
            return replace(pair, unit=unit)
    return pair
