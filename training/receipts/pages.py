"""The pages that the networks are fitted on: real ones, and ones generated as text."""

import json
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, repeat
from pathlib import Path

from ocr_core.documents.receipt.amounts import Amount, conventions_of, find_amounts
from ocr_core.documents.receipt.keywords import Words, find_words
from ocr_core.documents.receipt.roles import Role
from ocr_core.pipeline import Pipeline
from ocr_core.recognition.row import Row
from training.datasets.real import shop_of
from training.datasets.worn import WORN_COPIES, recognised, worn_copies
from training.receipts.misreading import misread
from training.receipts.perceptron import MEMBERS
from training.receipts.till import COUNTRIES, Till
from training.receipts.trades import print_receipt
from training.synth.chance import Chance

REAL_SETS = ("sroie", "us-scans", "us-photos", "cord-photos")
WORN, _WORN_WEIGHT = "worn copies", 0.4
# Labelled with the net amount, the sum before rounding, and a credit note without its sign.
_MISLABELLED = {f"sroie/images/{number}.jpg" for number in ("187", "316", "017")}


@dataclass(frozen=True, eq=False)
class KnownPage:
    source: str  # the set, WORN or "generated"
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


def real_pages(data: Path, pipeline: Pipeline, seed: int) -> Iterator[KnownPage]:
    """Yield the pages whose total is labelled, and worn copies of them.

    A shop's receipts all lie in one fold, and each counts for less the more there are.
    """
    for source in REAL_SETS:
        lines = (data / source / "labels.jsonl").read_text("utf-8").splitlines()
        labels = [json.loads(line) for line in lines]
        shops = Counter(map(shop_of, labels))
        for label in labels:
            total = label["fields"].get("total")
            if not total or f"{source}/{label['image']}" in _MISLABELLED:
                continue
            path, shop = data / source / label["image"], shop_of(label)
            fold, weight = zlib.crc32(shop.encode()) % MEMBERS, shops[shop] ** -0.5
            page = recognised(path, pipeline)
            copies = worn_copies(page, f"{seed} {path.name}", round(WORN_COPIES * weight), pipeline)
            for kind, one in chain([(source, page)], zip(repeat(WORN), copies)):
                parsed = _parsed(list(one.rows), pipeline)
                own = weight * (_WORN_WEIGHT if kind == WORN else 1)
                yield KnownPage(kind, path.name, fold, Decimal(total), *parsed, [], own)


def unlabelled_pages(data: Path, pipeline: Pipeline) -> Iterator[KnownPage]:
    for number, path in enumerate(sorted((data / "unlabelled" / "images").iterdir())):
        parsed = _parsed(list(recognised(path, pipeline).rows), pipeline)
        yield KnownPage("unlabelled", path.name, number % MEMBERS, None, *parsed, [], 0.6)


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
