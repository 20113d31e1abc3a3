import json

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.layout.geometry import Pyramid
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.recognition import strips
from ocr_core.recognition.alphabet import BLANK
from ocr_core.recognition.cascade import read_cascaded
from ocr_core.recognition.crops import read_crops
from ocr_core.recognition.ctc import best_path
from ocr_core.recognition.model import load_model, model_from
from ocr_core.recognition.model_files import SHIPPED, ModelFiles
from tests.support import receipt
from training.synth.chance import Chance
from training.synth.fonts import BUILT_IN
from training.synth.receipts import printed
from training.synth.snippets import snippet

SPACE = load_model().recogniser.alphabet.classes[" "]


def test_the_fast_network_with_the_full_ones_help_reads_as_the_full_one_does():
    model, pages = (
        load_model().recogniser,
        [snippet(Chance(f"quick {n}"), BUILT_IN, rows=7) for n in range(12)],
    )
    lines = [(Pyramid(page.picture), one.segment) for page in pages for one in page.labels]
    worn, narrow = ([strips.cut(*line, by) for line in lines] for by in (1, model.fast_stretch))
    printed = [one.text for page in pages for one in page.labels]

    def errors(results):
        texts = ("".join(map(model.alphabet.character, best_path(r).classes)) for r in results)
        return sum(map(Levenshtein.distance, texts, printed))

    def with_help(squeezed, crop):
        if not (read := read_cascaded([squeezed], model.fast, model.full, SPACE, lambda _: crop)):
            return read_crops([crop], model.full)[0]
        [steps] = read
        assert len(steps.places) == len(steps.probabilities)
        assert (np.diff([0, *steps.places, 1]) > 0).all()
        return steps.probabilities

    helped = list(map(with_help, narrow, worn))
    assert errors(helped) <= 1.1 * errors(read_crops(worn, model.full))
    assert errors(helped) < 0.9 * errors(read_crops(worn, model.fast))
    assert errors(helped) < 0.9 * errors(read_crops(narrow, model.fast))


def test_a_model_that_names_no_stretch_has_its_print_as_it_is():
    files = ModelFiles.at(SHIPPED).contents
    described = json.loads(files["model.json"])
    assert described.pop("quick_stretch") == load_model().recogniser.fast_stretch < 1
    older = model_from(
        ModelFiles.of("older", files | {"model.json": json.dumps(described).encode()})
    )
    assert older.recogniser.fast_stretch == 1
    reading = Pipeline(Options(), older).read(receipt(1).picture)
    assert reading.fields["total"].value == str(receipt(1).total)


def test_many_scribbles_beside_clear_print_are_not_read_again():
    model, shown = load_model().recogniser, []
    line = printed(Chance("a"), [("Wholemeal bread and milk", "")])[50:82, 36:436].copy()

    def watched(strip):
        shown.append(strip.shape[1])
        return model.full(strip)

    for dice in map(np.random.default_rng, range(30)):
        scribble = np.full((32, 200), 245, np.uint8)
        cv2.polylines(scribble, [dice.integers(0, (200, 32), (30, 2), np.int32)], False, 0, 2)
        crops = [line] * 4 + [scribble]
        assert read_cascaded(crops, model.fast, watched, SPACE, crops.__getitem__)
    assert sum(width >= 100 for width in shown) <= 24  # of 30


def test_a_letter_is_not_lost_where_only_the_fast_network_has_a_space_before_it():
    alphabet = load_model().recogniser.alphabet
    crop = np.tile(np.arange(240, dtype=np.uint8), (32, 1))
    ramp = strips.standardise(crop)[0, :: strips.STEP]

    def network(*marks):
        def logits(strip):
            steps = np.abs(strip[0, :: strips.STEP, None] - ramp).argmin(axis=1)
            result = np.zeros((1, len(steps), alphabet.size), np.float32)
            result[..., BLANK] = 15
            for step, character in ((26, "6"), (33, "c"), *marks):
                result[0, steps == step, alphabet.classes[character]] = 25
            return result

        return logits

    fast, full = network((29, " "), (30, "O"), (30, "0")), network((29, "O"))
    [steps] = read_cascaded([crop], fast, full, SPACE, lambda _: crop)
    assert "".join(map(alphabet.character, best_path(steps.probabilities).classes)) == "6Oc"
