"""`python -m training.header`: derive the data, and fit the weights, of a receipt's header."""

import argparse
from itertools import chain
from pathlib import Path

from ocr_core.documents.receipt import brands as brand_list
from ocr_core.documents.receipt.choice import Choice
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind
from ocr_core.values import cldr as cldr_data
from training.datasets.worn import WORN_COPIES
from training.header import brands, cldr
from training.header.examples import real_examples
from training.header.fit import MADE_UP, fit_choices, made_up_examples, save


def _fit(arguments: argparse.Namespace) -> None:
    pipeline, seed = Pipeline(Options(Kind.RECEIPT)), arguments.seed
    # The country first, since it is evidence for the others.
    rounds = (
        ([Choice.COUNTRY], 0, 1),
        ([Choice.CURRENCY, Choice.MERCHANT], WORN_COPIES, 1),
        ([Choice.DATE], WORN_COPIES, 3),  # its weights rest on the few pages where it errs
    )
    for choices, copies, times in rounds:
        real = (real_examples(folder, pipeline, seed, copies) for folder in arguments.sets)
        examples = chain(*real, made_up_examples(pipeline, seed, times * arguments.made_up))
        save(fit_choices(choices, examples, pipeline, print))


def main() -> None:
    parser = argparse.ArgumentParser("python -m training.header", description=__doc__)
    commands = parser.add_subparsers(required=True)
    command = commands.add_parser("cldr", help="derive months, orders and currencies from Babel")
    command.set_defaults(run=lambda _: cldr.write(cldr_data.DATA))
    command = commands.add_parser("brands", help="derive the brands from name-suggestion-index")
    command.add_argument("package", type=Path, help="the file that `npm pack` fetches")
    command.set_defaults(run=lambda given: brands.write(given.package, brand_list.DATA))
    command = commands.add_parser(
        "fit", help="fit the weights of country, currency, date, merchant"
    )
    command.add_argument("sets", type=Path, nargs="*", help="folders of labelled receipts")
    command.add_argument("--seed", type=int, default=1)
    command.add_argument(
        "--made-up", type=int, default=MADE_UP, help="how many receipts to make up"
    )
    command.set_defaults(run=_fit)
    arguments = parser.parse_args()
    arguments.run(arguments)


if __name__ == "__main__":
    main()
