"""The pages that the networks are fitted on: real ones, and ones generated as text."""

import json
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from ocr_core.documents.receipt.amounts import Amount, conventions_of, find_amounts
from ocr_core.documents.receipt.keywords import Words, find_words
from ocr_core.documents.receipt.roles import Role
from ocr_core.load.pictures import PictureFile
from ocr_core.pipeline import Pipeline
from ocr_core.recognition.row import Row
from training.datasets.real import shop_of
from training.receipts.misreading import misread
from training.receipts.perceptron import MEMBERS
from training.receipts.till import COUNTRIES, Till
from training.receipts.trades import print_receipt
from training.synth.chance import Chance

REAL_SETS = ("sroie", "us-scans", "us-photos", "cord-photos")
# Labelled with the net amount, the sum before rounding, and a credit note without its sign.
_MISLABELLED = {f"sroie/images/{number}.jpg" for number in ("187", "316", "017")}


@dataclass(frozen=True, eq=False)
class KnownPage:
    source: str  # the set, or "generated"
    name: str
    fold: int
    total: Decimal | None
    words: list[Words]
    amounts: list[list[Amount]]  # under each convention
    roles: list[list[Role]]  # of those amounts, if they are known
    weight: float = 1.0


def _parsed(rows: list[Row], pipeline: Pipeline) -> tuple[list[Words], list[list[Amount]]]:
    words = find_words(rows, pipeline.catalogue)
    found = (find_amounts(words, convention) for convention in conventions_of(words))
    return words, list(filter(None, found))


def real_pages(data: Path, pipeline: Pipeline) -> Iterator[KnownPage]:
    """Yield the pages whose total is labelled.

    A shop's receipts all lie in one fold, and each counts for less the more there are.
    """
    for source in REAL_SETS:
        lines = (data / source / "labels.jsonl").read_text("utf-8").splitlines()
        labels = [json.loads(line) for line in lines]
        shops = Counter(map(shop_of, labels))
        for label in labels:
            total = label["fields"].get("total")
            if total and f"{source}/{label['image']}" not in _MISLABELLED:
                path, fold = data / source / label["image"], zlib.crc32(shop_of(label).encode())
                parsed = _parsed(recognised(path, pipeline), pipeline)
                yield KnownPage(
                    source,
                    path.name,
                    fold % MEMBERS,
                    Decimal(total),
                    *parsed,
                    [],
                    shops[shop_of(label)] ** -0.5,
                )


def unlabelled_pages(data: Path, pipeline: Pipeline) -> Iterator[KnownPage]:
    for number, path in enumerate(sorted((data / "unlabelled" / "images").iterdir())):
        parsed = _parsed(recognised(path, pipeline), pipeline)
        yield KnownPage("unlabelled", path.name, number % MEMBERS, None, *parsed, [], 0.6)


def recognised(path: Path, pipeline: Pipeline) -> list[Row]:
    with PictureFile(path.read_bytes(), path.name) as file:
        return list(pipeline.recognise(file.page(1)).rows)


def generated_pages(name: str, count: int, seed: int, pipeline: Pipeline) -> Iterator[KnownPage]:
    """Yield pages of every country. They lie in no fold."""
    shares = [country.share for country in COUNTRIES.values()]
    for number in range(count):
        chance = Chance(f"{name}-{seed}-{number}")
        ((code, country),) = chance.choices(list(COUNTRIES.items()), shares)
        receipt = print_receipt(Till(chance, country))
        printed = misread(receipt.lines, chance, pipeline.model.recogniser)
        words, amounts = _parsed([row for row, _ in printed], pipeline)
        roles = [[printed[a.row][1][a.span.end - 1] for a in some] for some in amounts]
        total = Decimal(receipt.total).scaleb(-country.decimals) if receipt.total else None
        yield KnownPage("generated", f"{code}-{number}", -1, total, words, amounts, roles)
