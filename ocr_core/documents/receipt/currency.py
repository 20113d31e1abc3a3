"""The currency of a receipt, from the words and signs on it and the country that it comes from."""

from collections import Counter
from math import log, log1p

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.choice import Choice, Features, columns_of
from ocr_core.documents.receipt.currency_words import SHARED_SIGN, currency_words, users_of
from ocr_core.documents.receipt.origin import origin_of
from ocr_core.reading import Field
from ocr_core.values import cldr

_GIVEN_FROM, _AGAINST_THE_PRINT = 0.75, 0.95
_AT_MOST = 0.995  # the fit has seen too few countries' real receipts to claim more
_FLOOR = 1e-3


def read_currency(findings: Findings, text: PageText) -> None:
    hypotheses = currency_hypotheses(text)
    shares = Choice.CURRENCY.probabilities(columns_of(list(hypotheses.values()))).tolist()
    share, code = max(zip(shares, hypotheses, strict=True))
    words = text.parsed(currency_words)
    is_denied = bool(words) and not any(word.countries & users_of(code) for word in words)
    if code != SHARED_SIGN and share >= (_AGAINST_THE_PRINT if is_denied else _GIVEN_FROM):
        boxes = (word.span.box for word in words if word.code == code)
        findings.fields["currency"] = Field(code, min(share, _AT_MOST), box=next(boxes, None))


def currency_hypotheses(text: PageText) -> dict[str, Features]:
    """Return the features of each currency that the page may be in. XXX stands for any other."""
    words, origin = text.parsed(currency_words), text.parsed(origin_of)
    counts = Counter(word.code for word in words)
    local = [cldr.countries()[country].currency for country in origin.likely]
    shares = {code: origin.share_of_currency(code) for code in (*counts, *local)}
    shares[SHARED_SIGN] = max(0.0, 1 - sum(shares.values()))
    hypotheses = {code: {"country": log(share + _FLOOR)} for code, share in shares.items()}
    for code in counts.keys() - {SHARED_SIGN}:
        spellings = [word.span.text for word in words if word.code == code]
        hypotheses[code] |= {
            "printed": log1p(counts[code]),
            "share_of_signs": counts[code] / len(words),
            "as_code": code in spellings,
            "as_sign": any(not spelling.isalpha() for spelling in spellings),
        }
    hypotheses[SHARED_SIGN]["other"] = 1
    return hypotheses
