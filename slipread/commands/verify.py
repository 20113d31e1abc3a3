"""`slipread verify`: one ticket against one entry."""

import json
from argparse import Namespace

from ocr_core.locale import Locale
from ocr_core.values.typed import typed_volume
from ocr_core.verify import Outcome, judge_pages
from slipread.api import read
from slipread.terminal import console, say

_NOT_CONFIRMED = 4


def run(arguments: Namespace) -> int:
    entered = typed_volume(arguments.volume, Locale.named(arguments.locale).decimal_mark)
    pages = read(
        arguments.image, kind="ticket", locale=arguments.locale, templates=arguments.templates
    )
    verdict = judge_pages(entered, pages)
    confirmed = verdict.outcome is Outcome.CONFIRMED
    if arguments.json:
        print(json.dumps(verdict.to_dict()))
    else:
        say(console(), f"{verdict.outcome}: {verdict.message}", "green" if confirmed else "yellow")
    return 0 if confirmed else _NOT_CONFIRMED
