"""`slipread verify`: one ticket against one entry."""

import json
from argparse import Namespace

from ocr_core.command import NOT_CONFIRMED
from slipread.api import verify
from slipread.terminal import console, say


def run(arguments: Namespace) -> int:
    verdict = verify(
        arguments.image,
        arguments.volume,
        locale=arguments.locale,
        templates=arguments.templates,
        model=arguments.model,
    )
    confirmed = verdict.confirmed
    if arguments.json:
        print(json.dumps(verdict.to_dict()))
    else:
        say(console(), f"{verdict.outcome}: {verdict.message}", "green" if confirmed else "yellow")
    return 0 if confirmed else NOT_CONFIRMED
