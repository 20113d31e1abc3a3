"""Simulated plates, date codes, characters and words, all in font families left out of training."""

import argparse
import re
import string
from collections import Counter
from functools import partial
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind, Status
from ocr_core.recognition.model import load_model
from ocr_core.recognition.model_files import SHIPPED
from ocr_core.workers.process import dedicate
from training.synth import crops
from training.synth.chance import Chance
from training.synth.fonts import catalogue
from training.synth.plates import any_plate

_DIGITS_AND_CAPITALS = string.digits + string.ascii_uppercase


def _text(pipeline: Pipeline, picture) -> str:
    return " ".join(line.text for line in pipeline.read(picture).lines)


def characters(model, count: int) -> None:
    for name, classes in (("digits and capitals", _DIGITS_AND_CAPITALS), ("all 62", crops.CLASSES)):
        pipeline, chance = (
            Pipeline(Options(Kind.LINE, allow=classes), model),
            Chance(f"bench {name}"),
        )
        wanted = (classes[n % len(classes)] for n in range(6 * count))
        drawn = [crops.character(chance, catalogue(left_out=True), one) for one in wanted]
        wrong = Counter((t, read) for p, t in drawn if (read := _text(pipeline, p)) != t)
        worst = ", ".join(f"{t} as {read}" for (t, read), _ in wrong.most_common(8))
        print(
            f"single characters, {name}: {1 - wrong.total() / len(drawn):.3f}; most often {worst}"
        )


def lines(model, count: int) -> None:
    pipeline = Pipeline(Options(Kind.LINE), model)
    words, figures = (partial(crops.words, prose=share) for share in (1, 0))
    kinds = {"words": words, "amounts and codes": figures, "date codes": crops.date_code}
    for name, draw in kinds.items():
        chance = Chance(f"bench {name}")
        drawn = [draw(chance, catalogue(left_out=True)) for _ in range(count)]
        edits = [Levenshtein.distance(_text(pipeline, picture), text) for picture, text in drawn]
        right = 1 - sum(edits) / sum(len(text) for _, text in drawn)
        print(f"{name}: {right:.4f} of characters, {edits.count(0) / count:.3f} of lines")


def plates(model, count: int) -> None:
    pipeline, tally = Pipeline(Options(Kind.PLATE), model), Counter()
    for number in range(count // 3):
        drawn = any_plate(Chance(f"bench plate {number}"), catalogue(left_out=True))
        reading = pipeline.read(drawn.page.picture)
        text = "".join(line.text for line in reading.lines).replace(" ", "").replace(",", ".")
        wanted = {one.name: one.value.replace(",", ".") for one in drawn.ratings if one.name}
        read = {name: field.value.replace(" ", "") for name, field in reading.fields.items()}
        words = ("_unit", "_label", "manufacturer", "model")  # the simulation draws those at random
        wrong = any(wanted.get(n) != value for n, value in read.items() if not n.endswith(words))
        numbers = [
            r.value.replace(",", ".") for r in drawn.ratings if not re.search("[A-Z]", r.value)
        ]
        tally.update(
            plates=1,
            numbers=len(numbers),
            numbers_read=sum(number in text for number in numbers),
            fields=len(wanted),
            fields_right=sum(read.get(name) == value for name, value in wanted.items()),
            accepted=reading.status is Status.ACCEPTED,
            accepted_wrong=reading.status is Status.ACCEPTED and wrong,
        )
    print(
        f"plates: {tally['numbers_read'] / tally['numbers']:.3f} of numbers stand in the text, "
        f"{tally['fields_right'] / tally['fields']:.3f} of fields are right; of {tally['plates']}, "
        f"{tally['accepted']} accepted, {tally['accepted_wrong']} of those wrong"
    )


def main() -> None:
    parts = {part.__name__: part for part in (characters, lines, plates)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--count", type=int, default=310, help="of lines; the rest in proportion")
    parser.add_argument("--model", type=Path, default=SHIPPED)
    arguments = parser.parse_args()
    dedicate()
    for name, part in parts.items():
        if arguments.only in (None, name):
            part(load_model(arguments.model), arguments.count)


if __name__ == "__main__":
    main()
