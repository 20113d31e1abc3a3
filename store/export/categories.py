"""The categories of receipts and of their items."""

from collections.abc import Mapping

from ocr_core.documents.receipt.brands import trade_of
from store.matching.merchants import has_words

UNCATEGORISED = "uncategorised"
Rules = Mapping[str, tuple[str, ...]]


def first_fitting(name: str, rules: Rules) -> str | None:
    """Return the first category with a word or phrase that stands whole in the name."""
    return next((category for category, words in rules.items() if has_words(name, words)), None)


def category_of(merchant: str, rules: Rules) -> str:
    """Return the category that the rules give, or else the trade of the merchant's brand."""
    return first_fitting(merchant, rules) or trade_of(merchant) or UNCATEGORISED
