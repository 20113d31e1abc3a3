"""Choose the merchant among the names on a receipt."""

import re
from math import prod

from rapidfuzz.fuzz import partial_ratio, ratio
from rapidfuzz.process import extractOne

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.brands import legends, name_key
from ocr_core.documents.receipt.choice import Choice, columns_of
from ocr_core.documents.receipt.head import head_of
from ocr_core.documents.receipt.merchant_evidence import LARGEST, Name, merchant_hypotheses
from ocr_core.reading import Field
from ocr_core.recognition.row import Row
from ocr_core.values.span import Span

_GIVEN_FROM = 0.2
_SETTLED = 0.9  # below this probability, the logo is read too
_AT_MOST = 0.99  # the fit has seen too few shops to claim more
_CONTENDING = 0.2  # of the likeliest name's probability
_ALIKE, _LEGEND_ALIKE = 80, 85  # per cent
_LEGEND_ROWS, _BY_LEGEND = 6, 0.9


def read_merchant(findings: Findings, text: PageText) -> list[Row]:
    """Set the merchant, and return the rows that its name fills."""
    name, share = _chosen(merchant_hypotheses(text, with_logo=False))
    is_large = name.features.get("size") == LARGEST  # the detector may have found only a part
    if (share < _SETTLED or is_large) and not text.page.is_typeset:
        name, share = _chosen(merchant_hypotheses(text))
    chain = None if name.features.get("legal_form") else _by_legend(text)
    if chain and (share < _GIVEN_FROM or name_key(chain.text) not in name_key(name.text)):
        name, share = chain, _BY_LEGEND
    if not name.spans or share < _GIVEN_FROM:
        return []
    for span in name.spans:
        for match in text.parsed(head_of).get(span.row, ()):
            if match.phrase.meaning == "company":
                findings.corrector.phrase(span.row, match)
    printed = " ".join(map(findings.corrector.text, name.spans))
    if name.brand:
        raw = None if name_key(printed) in name_key(name.brand.name) else printed
        value, spelling = name.brand.name, 1.0
    else:
        value = printed.replace(" ", "") if re.fullmatch(r"(?:\w ){2,}\w", printed) else printed
        raw, spelling = None, prod(span.confidence for span in name.spans)
    confidence = min(share * spelling, _AT_MOST)
    findings.fields["merchant"] = Field(value, confidence, raw, name.spans[0].box)
    return [span.row for span in name.spans if 2 * len(span.text) > len(span.row.text)]


def _chosen(names: list[Name]) -> tuple[Name, float]:
    shares = Choice.MERCHANT.probabilities(columns_of([name.features for name in names]))
    pairs = zip(names, shares.tolist(), strict=True)
    return likeliest(names, [0.0 if _is_an_address(name) else share for name, share in pairs])


def _is_an_address(name: Name) -> bool:
    return bool(name.features.get("street") and re.search(r"^\d|\d$", name.text))


def _by_legend(text: PageText) -> Name | None:
    """Return the chain whose slogan heads the receipt, as it does beside an unreadable logo."""
    rows = list(text.parsed(head_of))[:_LEGEND_ROWS]
    head = name_key(" ".join(row.text for row in rows))
    known = [key for key in legends() if len(key) <= len(head)]
    # At either end, a slogan would match with its first or last word missing.
    padded = head.center(len(head) + 2 * max(map(len, known), default=0))
    if not (found := extractOne(padded, known, scorer=partial_ratio, score_cutoff=_LEGEND_ALIKE)):
        return None
    row = max(rows, key=lambda one: ratio(name_key(one.text), found[0]))
    return Name((Span(row, 0, len(row.text)),), {}, legends()[found[0]])


def likeliest(names: list[Name], shares: list[float]) -> tuple[Name, float]:
    """Return the name that covers the most probability, as "Acme Ltd" covers "Acme" too."""
    keys, least = [name_key(name.text) for name in names], _CONTENDING * max(shares[1:], default=0)

    def covered(at: int) -> float:
        pairs = zip(keys[1:], shares[1:], strict=True)
        return sum(p for key, p in pairs if key in keys[at] or ratio(key, keys[at]) >= _ALIKE)

    contenders = [at for at in range(1, len(names)) if shares[at] >= least]
    best = max(contenders, key=lambda at: (round(covered(at), 2), shares[at]), default=0)
    return names[best], covered(best)
