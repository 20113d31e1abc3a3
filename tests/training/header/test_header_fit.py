import math

import pytest

from ocr_core.documents.receipt.choice import Choice, columns_of, weights
from training.header import brands, logit
from training.header.fit import fit_choices, made_up_examples
from training.header.receipts import Receipt


def test_the_fit_finds_the_odds_that_the_cases_show():
    columns = columns_of([{"marked": 1}, {}, {}])
    cases = [
        logit.Case(columns, [True, False, False], 600),
        logit.Case(columns, [False, True, True], 200),
    ]
    assert logit.fit([case.merged() for case in cases])["marked"] == pytest.approx(
        math.log(6), abs=0.01
    )


def test_a_seed_gives_the_same_receipt():
    assert Receipt("7").lines == Receipt("7").lines != Receipt("8").lines


def test_a_small_fit_learns_the_shipped_features(pipeline):
    fitted = fit_choices(list(Choice), made_up_examples(pipeline, 1, 150), pipeline, lambda _: None)
    assert fitted[Choice.DATE]["other_label"] < 0 < fitted[Choice.COUNTRY]["locale"]
    for which, found in fitted.items():
        assert found.keys() <= weights()[which].keys()


def test_brands_are_derived_with_their_trade_and_countries():
    def tree(name, *countries):
        return {
            "items": [
                {"tags": {"brand": name, "name": name}, "locationSet": {"include": countries}}
            ]
        }

    index = {
        "brands/amenity/fuel": tree("The Tank Stop", "us-ca.geojson", "mx"),
        "brands/amenity/bank": tree("Penny Bank", "001"),
        "brands/shop/toys": tree("Игрушки", "ru"),
    }
    assert brands.derive(index) == [
        f"{key}\tThe Tank Stop\tfuel\tMX US" for key in ("TANKSTOP", "THETANKSTOP")
    ]
