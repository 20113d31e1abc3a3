"""Fit the choices of country, currency, date and merchant, and check them on held-out shops."""

import json
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from rapidfuzz.fuzz import ratio

from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt import choice
from ocr_core.documents.receipt.brands import name_key
from ocr_core.documents.receipt.choice import Choice, Features, columns_of
from ocr_core.documents.receipt.currency import currency_hypotheses
from ocr_core.documents.receipt.currency_words import SHARED_SIGN
from ocr_core.documents.receipt.date_evidence import date_hypotheses
from ocr_core.documents.receipt.merchant_evidence import Name, merchant_hypotheses
from ocr_core.documents.receipt.origin import country_features
from ocr_core.pipeline import Pipeline
from ocr_core.values import cldr
from training.header import logit
from training.header.examples import Example, Source, Truth
from training.header.logit import Case
from training.header.paper import page_of
from training.header.receipts import Receipt

MADE_UP = 15_000  # with fewer, the weights of rare features swing with the seed
_WEIGHED = 7_500  # as how many real pages they count together
_FOLDS = 5
_BANDS = (0, 0.5, 0.8, 0.9, 0.99, 0.995, 0.999, 1.001)
_SAME_NAME, _SPARE_LETTERS = 80, 12
_MADE_UP_NAMES = 0.15  # their weight against real ones, which say more of what names look like

# A case, and the value that each of its hypotheses stands for. None is no value.
Judged = tuple[Case, Sequence[object]]


def made_up_examples(pipeline: Pipeline, seed: int, count: int) -> Iterator[Example]:
    for number in range(count):
        receipt = Receipt(f"{seed} {number}")
        page = page_of(receipt.lines, pipeline.model.recogniser)
        known = receipt.truth, receipt.locale, receipt.today
        yield Example(page, *known, Source.MADE_UP, str(number), receipt.weight * _WEIGHED / count)


def _country(text: PageText, truth: Truth) -> Judged | None:
    right = [
        code == truth.country if truth.country else country.currency == truth.currency
        for code, country in cldr.countries().items()
    ]
    return (Case(country_features(text), right), list(cldr.countries())) if any(right) else None


def _currency(text: PageText, truth: Truth) -> Judged | None:
    home = cldr.countries().get(truth.country or "")
    if not (printed := truth.currency or (home and home.currency)):
        return None
    hypotheses = currency_hypotheses(text)
    right = [code == (printed if printed in hypotheses else SHARED_SIGN) for code in hypotheses]
    values = [None if code == SHARED_SIGN else code for code in hypotheses]
    return Case(columns_of(list(hypotheses.values())), right), values


def _date(text: PageText, truth: Truth) -> Judged | None:
    if truth.days is None:
        return None
    hypotheses = date_hypotheses(text)
    right = [one.day in truth.days for one in hypotheses]
    if not any(right):  # it is misread beyond its readings, or it was not found
        right = [not one.printing or (bool(truth.days) and not one.day) for one in hypotheses]
    features = [one.features for one in hypotheses]
    return Case(columns_of(features), right), [one.day for one in hypotheses]


def _merchant(text: PageText, truth: Truth) -> Judged | None:
    def likeness(name: str) -> float:
        return max((ratio(name_key(name), true) for true in true_keys), default=0)

    def is_right(name: Name) -> bool:
        if len(name.spans) > 1:  # a second row must add to the name
            parts = (likeness(span.text) for span in name.spans)
            return likeness(name.text) > max(_SAME_NAME, *parts)
        key = name_key(name.text)
        holds_it = any(true in key and len(key) <= len(true) + _SPARE_LETTERS for true in true_keys)
        return holds_it or likeness(name.text) >= _SAME_NAME

    if truth.merchants is None:
        return None
    names, true_keys = merchant_hypotheses(text), list(map(name_key, truth.merchants))
    keys, right = [name_key(name.text) for name in names], list(map(is_right, names))
    right[0] = not any(right)
    values = [
        ("right" if good else key) if key else None for key, good in zip(keys, right, strict=True)
    ]
    return Case(columns_of([name.features for name in names]), right), values


_JUDGES: dict[Choice, Callable[[PageText, Truth], Judged | None]] = {
    Choice.COUNTRY: _country,
    Choice.CURRENCY: _currency,
    Choice.DATE: _date,
    Choice.MERCHANT: _merchant,
}


class _Sample(NamedTuple):
    case: Case
    values: Sequence[object]
    source: Source
    fold: int


def fit_choices(
    choices: Sequence[Choice],
    examples: Iterable[Example],
    pipeline: Pipeline,
    say: Callable[[str], None],
) -> dict[Choice, Features]:
    """Return each choice's weights, and say how such weights do on shops left out of the fit."""
    samples: dict[Choice, list[_Sample]] = {which: [] for which in choices}
    for example in examples:
        options = replace(pipeline.options, locale=example.locale, today=example.today)
        text = PageText(example.page, pipeline.catalogue, options)
        fold = zlib.crc32(example.shop.encode()) % _FOLDS
        for which in choices:
            if judged := _JUDGES[which](text, example.truth):
                is_light = which is Choice.MERCHANT and example.source is Source.MADE_UP
                case = replace(
                    judged[0], weight=example.weight * (_MADE_UP_NAMES if is_light else 1)
                )
                samples[which].append(_Sample(case, judged[1], example.source, fold))
    return {which: _fit(which, samples[which], say) for which in choices}


def _fit(which: Choice, samples: list[_Sample], say: Callable[[str], None]) -> Features:
    merged = [(sample.case.merged(), sample.fold) for sample in samples]
    fitted = logit.fit([case for case, _ in merged])
    outcomes: dict[Source, list[tuple[float, bool]]] = defaultdict(list)
    for fold in range(_FOLDS):
        weights = logit.fit([case for case, at in merged if at != fold], fitted)
        for case, values, source, at in samples:
            if at == fold and (outcome := _outcome(case, values, weights)):
                outcomes[source].append(outcome)
    for source, found in sorted(outcomes.items()):
        say(f"{which}, {source}: {_by_band(found)}")
    return fitted


def _outcome(case: Case, values: Sequence[object], weights: Features) -> tuple[float, bool] | None:
    """Return the probability of the likeliest value, and whether it is right."""
    shares: dict[object, float] = {}
    for value, share in zip(values, logit.probabilities(case, weights).tolist(), strict=True):
        if value is not None:
            shares[value] = shares.get(value, 0.0) + share
    if not shares:
        return None
    best = max(shares, key=shares.__getitem__)
    return shares[best], case.right[values.index(best)]


def _by_band(outcomes: list[tuple[float, bool]]) -> str:
    """Return how many were wrong, of how many, from each confidence up to the next."""
    every, _ = np.histogram([share for share, _ in outcomes], _BANDS)
    wrong, _ = np.histogram([share for share, is_right in outcomes if not is_right], _BANDS)
    bands = zip(_BANDS, wrong, every, strict=False)
    return "  ".join(f"from {low}: {bad}/{count}" for low, bad, count in bands)


def save(fitted: dict[Choice, Features]) -> None:
    """Write these choices' weights into the package, and use them from now on."""
    every = {**choice.weights(), **{which.value: weights for which, weights in fitted.items()}}
    choice.WEIGHTS.write_text(json.dumps(every, indent=1, sort_keys=True) + "\n", "utf-8")
    choice.weights.cache_clear()
