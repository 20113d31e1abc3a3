from dataclasses import replace
from decimal import Decimal

import pytest

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.recognition.glyphs import Glyphs
from ocr_core.values.distribution import Distribution
from ocr_core.values.likeness import by_likeness
from ocr_core.values.numbers import MONEY
from ocr_core.values.span import Span
from training.synth.chance import Chance
from training.synth.receipts import printed

ROWS = [("Corner Market", ""), ("Bread", "6.86"), ("Cheese", "8.68"), ("Tea", "2.14")]


def weighed(last, readings):
    """Print a last amount, pretend that the network gave these readings, and weigh them."""
    rows = Pipeline(Options()).recognise(printed(Chance("a"), [*ROWS, ("Rice", last)])).rows
    assert rows[-1].text == f"Rice {last}"
    torn = replace(
        Span(rows[-1], 5, len(rows[-1].text)).read(MONEY),
        distribution=Distribution({Decimal(text): p for text, p in readings.items()}),
        spellings={Decimal(text): text for text in readings},
    )
    result = by_likeness(torn, Glyphs(rows)).distribution
    return {str(value): p for value, p in result.probabilities.items()}


@pytest.mark.parametrize("last", ["1.62", "1.82"])
def test_a_doubtful_digit_goes_to_the_one_that_the_page_prints_alike(last):
    result = weighed(last, {"1.62": 0.45, "1.82": 0.45})
    assert result[last] > 0.8
    assert sum(result.values()) == pytest.approx(0.9)


def test_a_digit_that_the_page_does_not_print_elsewhere_loses_nothing():
    assert weighed("1.62", {"1.62": 0.5, "1.52": 0.5}) == pytest.approx({"1.62": 0.5, "1.52": 0.5})
