"""`python -m training receipts`: fit the weights, and report the check on unseen shops."""

from collections import Counter, defaultdict
from functools import partial
from itertools import chain
from pathlib import Path

from ocr_core.documents.receipt.scoring import Weights
from ocr_core.errors import UsageError
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from training.receipts.fit import check, fit_weights
from training.receipts.pages import KnownPage, generated_pages, real_pages, unlabelled_pages

PAGES = 10_000  # generated for the roles, and as many again for the totals


def fit_receipts(data: Path, target: Path, count: int, seed: int) -> None:
    if not data.is_dir():
        raise UsageError(str(data), "there is no such folder", "Name the training sets: --data.")
    pipeline = Pipeline(Options())
    real = list(real_pages(data, pipeline, seed))
    generated = partial(generated_pages, count=count, seed=seed, pipeline=pipeline)
    weights = fit_weights(
        real, list(unlabelled_pages(data, pipeline)), generated, seed, count / PAGES
    )
    target.parent.mkdir(parents=True, exist_ok=True)
    weights.save(target)
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for page in chain(real, generated("check", count=count // 10)):
        tallies[page.source].update(_outcomes(page, weights, pipeline.options.min_confidence))
    for source, tally in tallies.items():
        print(f"{source}: " + ", ".join(f"{number:d} {what}" for what, number in tally.items()))


def _outcomes(page: KnownPage, weights: Weights, sure: float) -> dict[str, int]:
    statement = check(page, weights)
    is_right = (statement and statement.total) == page.total
    is_sure = statement is not None and statement.confidence >= sure
    return {
        "pages": 1,
        "right": is_right,
        "sure and right": is_sure and is_right,
        "sure and wrong": is_sure and not is_right,
    }
