import random
from datetime import date, time, timedelta

import pytest
from babel.dates import format_date

from ocr_core.templates.catalogue import shipped_months
from ocr_core.values import cldr, dates
from ocr_core.values.locale import Locale, Order
from tests.ocr_core.paper import row_of_text
from training.header import cldr as derivation

MONTHS = shipped_months()


def found_in(text, calendar=None):
    calendar = calendar or dates.Calendar(MONTHS)
    return [day for a, b in calendar.places(text) for day in calendar.meanings(text[a:b])]


# Month names that differ only in an accent, or in i and l, which print cannot be trusted to show.
LOOK_ALIKE = {("an", "medium"), ("blo", "medium"), ("dyo", "medium")}
# Figures with no marks between them, or that would make every short date more ambiguous.
UNLIKE_A_DATE = {("la", "short"), ("yo", "medium"), ("prg", "medium"), ("eu", "short")}


def test_every_latin_locales_dates_round_trip():
    chance, failed, tried = random.Random(1), set(), 0
    for source in filter(derivation.is_latin, derivation.locales()):
        if source.variant or (source.territory or "").isdigit() or source.language == "tok":
            continue
        region = source.territory or cldr.home_of(source.language)
        order = Order(cldr.conventions(source.language, region)[0])
        calendar = dates.Calendar(MONTHS, order, (source.language,))
        for length in derivation.LENGTHS * 4:
            day = date(2000, 1, 1) + timedelta(chance.randrange(14_000))
            tried += 1
            if found_in(f"Nr. 7312  {format_date(day, length, source)}  14:05", calendar) != [day]:
                failed.add((source.language, length))
    assert tried > 8_000
    assert failed <= LOOK_ALIKE | UNLIKE_A_DATE


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("April 10, 2019 12:00pm", "2019-04-10"),
        ("October 18, 2025", "2025-10-18"),
        ("Chk 4 MAR.19'17 06:10PM", "2017-03-19"),
        ("Table 12 Aug 31,18 01:00 PM", "2018-08-31"),
        ("SUN JUN 24 20:49:53 2018", "2018-06-24"),
        ("Mar07'2611:52AM", "2026-03-07"),
        ("0ct08'14", "2014-10-08"),
        ("Ju110'21", "2021-07-10"),
        ("3rd of May 2024", "2024-05-03"),
        ("12 Ağustos 2024", "2024-08-12"),
        ("2024. MARC. 5. 10:12", "2024-03-05"),
        ("7 de fevereiro de 2023", "2023-02-07"),
    ],
)
def test_named_dates_are_found_without_a_locale(text, day):
    assert list(map(str, found_in(text))) == [day]


@pytest.mark.parametrize("text", ["Pan 1,20", "Sun 10 18", "2 Mars 12.49", "Tel 555-0153"])
def test_other_print_is_no_date(text):
    assert found_in(text) == []


@pytest.mark.parametrize(
    ("languages", "months"), [(("hr",), [10]), (("pl",), [11]), ((), [10, 11])]
)
def test_the_pages_language_settles_a_name_that_means_two_months(languages, months):
    calendar = dates.Calendar(MONTHS, None, languages)
    assert [day.month for day in found_in("5 listopada 2024", calendar)] == months


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("7:19:46P", time(19, 19)),
        ("12:05:46A", time(0, 5)),
        ("8:07p 03/22/13", time(20, 7)),
        ("7.45 PM", time(19, 45)),
        ("9:10 p. m.", time(21, 10)),
        ("08:15 POS 2", time(8, 15)),
        ("5:41:06 PAX 4", time(5, 41)),
    ],
)
def test_times_in_either_half_of_the_day(text, clock):
    [span] = dates.find_times(row_of_text(text, 100))
    assert span.read(dates.time_grammar(span)).distribution.best == clock


@pytest.mark.parametrize(
    ("name", "order", "mark"),
    [
        ("de_DE.UTF-8", Order.DAY_FIRST, ","),
        ("es-US", Order.MONTH_FIRST, "."),
        ("es_GT", Order.DAY_FIRST, "."),
        ("fr_CH", Order.DAY_FIRST, "."),
        ("fr_CA", None, ","),
        ("en", None, "."),
        ("en_ZA", Order.DAY_FIRST, "."),
        ("sv", Order.YEAR_FIRST, ","),
        ("sv_FI", Order.DAY_FIRST, ","),
        ("hu_HU", Order.YEAR_FIRST, ","),
        ("xx_YY", Order.DAY_FIRST, ","),
    ],
)
def test_a_locale_gives_its_order_and_its_decimal_mark(name, order, mark):
    assert (Locale.named(name).order, Locale.named(name).decimal_mark) == (order, mark)
