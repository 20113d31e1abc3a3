"""Which label and which unit belong to each value: before it, after it, or over it."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from ocr_core.documents.plate.tokens import COLUMN_GAP, OTHER, Sort, Token, gap
from ocr_core.templates.vocabulary import UNITLESS

_HEADS_ROWS = 4  # of values, under one row of units
_LONGEST_ASIDE = 5  # words between a label and its value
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
        if self.unit and self.unit.spelling == "t" and label != "mass":
            return OTHER  # it ends many codes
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
        used |= {left for left, right in pairwise(tokens) if _is_answered(left, right)}
        spare.append([t for t in tokens if t.sort in (Sort.LABEL, Sort.UNIT) and t not in used])
    return found, [token for tokens in spare for token in tokens if token not in used]


def _is_answered(label: Token, following: Token) -> bool:
    """Whether a label has its value, though that is no figure, as in "Class F"."""
    is_word = following.sort is Sort.WORD and gap(label, following) < COLUMN_GAP
    return label.sort is Sort.LABEL and (
        following.sort is Sort.TAKEN or (label.quantity == OTHER and is_word)
    )


def _is_value(token: Token) -> bool:
    return token.sort is Sort.NUMBER or (token.sort is Sort.WORD and token.has_digit)


def _is_prefix(word: Token, rest: Token) -> bool:
    """Whether a short word begins a code or a date, as in "No. UD 0609" and "JUN 2018"."""
    is_short = word.sort is Sort.WORD and len(word.span.text) <= 4 and word.span.text[0].isupper()
    return is_short and _is_value(rest) and gap(word, rest) < 2.5


def _in_row(tokens: list[Token], above: list[Token]) -> list[Pair]:
    prefixes = {
        word
        for label, word, rest in zip(tokens, tokens[1:], tokens[2:], strict=False)
        if label.quantity in UNITLESS and _is_prefix(word, rest)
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
            is_named = chain[0] in pairs and (pairs[chain[0]].label or heads_over(chain[0], above))
            links, is_guess = _links(chain, bool(is_named))
            for one, other in links:
                value, unit = (one, other) if one.sort is Sort.NUMBER else (other, one)
                pairs[value] = replace(pairs[value], unit=unit, is_guess=is_guess)
    for pair in list(pairs.values()):
        if pair.unit and not pair.label:
            _reach_back(pairs, pair, tokens)
    return list(pairs.values())


def _reach_back(pairs: dict[Token, Pair], pair: Pair, tokens: list[Token]) -> None:
    """Give a value the label before some other words, as in "Stacking load at 1.8 g 9000 kg"."""
    assert pair.unit
    end = min(tokens.index(pair.value), tokens.index(pair.unit))
    for at in reversed(range(max(0, end - _LONGEST_ASIDE - 1), end)):
        token, between = tokens[at], tokens[at + 1 : end]
        if token.sort is Sort.LABEL and token.quantity == pair.unit.quantity:
            has_own = bool(between) and between[-1].sort is Sort.NUMBER
            if not has_own or token.quantity == "mass":  # its pounds may prove the guess
                pairs[pair.value] = replace(pair, label=token, is_guess=pair.is_guess or has_own)
                for aside in between:
                    pairs.pop(aside, None)
                pairs.update({between[-1]: Pair(between[-1])} if has_own else {})
            return
        if token.sort not in (Sort.WORD, Sort.NUMBER):
            return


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
        return usual * sum(gap(*link) for link in links)

    best, other = sorted((neighbours[::2], neighbours[1::2]), key=cost)
    return best, cost(other) < 2 * cost(best)


def heads_over(value: Token, heads: list[Token]) -> list[Token]:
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
        over = heads_over(pair.value, heads)
        label = next((head for head in over if head.sort is Sort.LABEL), None)
        unit = next((head for head in over if head.sort is Sort.UNIT), None)
        if label and not distance and _may_head(label, pair):
            return replace(pair, label=label, unit=pair.unit or unit)
        # One stray unit heads nothing; a row of them is a table.
        if unit and not pair.unit and sum(head.sort is Sort.UNIT for head in heads) > 1:
            return replace(pair, unit=unit)
    return pair


def _may_head(label: Token, pair: Pair) -> bool:
    return not pair.unit or label.quantity in (OTHER, pair.unit.quantity)
