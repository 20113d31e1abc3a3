"""On simulated tickets that were torn, struck, stamped or laid together: wrong confirmations."""

import argparse
from collections import Counter, defaultdict

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Reading, Status
from ocr_core.workers.process import dedicate
from training.synth.chance import Chance
from training.synth.fonts import BUILT_IN, catalogue
from training.synth.harm import Harm, Harmed, harmed_ticket
from training.synth.tickets import Condition


def drawn(harm: Harm, number: int, seed: str) -> Harmed:
    chance = Chance(f"{seed} {harm} {number}")
    fonts = catalogue(left_out=True) if number % 2 else BUILT_IN
    condition = Condition(chance.uniform(0.3, 1), has_form=chance.happens(0.8), fonts=fonts)
    return harmed_ticket(chance, harm, condition)


def marks(harm: Harm, harmed: Harmed, readings: list[Reading]) -> Counter[str]:
    """Count the volumes that would confirm an entry, rightly and wrongly, and the lost tickets."""
    count = Counter(tickets=len(harmed.tickets))
    for reading in (one for one in readings if one.proved_volume is not None):
        code = reading.fields.get("ticket_id")
        own = [t for t in harmed.tickets if not code or t.delivery.ticket_id == code.value]
        is_right = harm.leaves_volume_true and reading.proved_volume in [t.volume for t in own]
        count["right" if is_right else "wrong"] += 1
    kept = [one.status for one in readings if one.status is not Status.SKIPPED]
    count["lost"] += Status.REVIEW not in kept and len(kept) < len(harmed.tickets)
    return count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, default=100, help="pictures of each kind of harm")
    parser.add_argument("--seed", default="bench")
    arguments = parser.parse_args()
    dedicate()
    pipeline, counts = Pipeline(Options()), defaultdict(Counter)
    print(f"{'harm':14}{'tickets':>8}{'right':>8}{'wrong':>8}{'lost':>8}")
    for harm in Harm:
        for number in range(arguments.each):
            harmed = drawn(harm, number, arguments.seed)
            papers = pipeline.papers(pipeline.start(harmed.picture))
            counts[harm] += marks(harm, harmed, [paper.reading for paper in papers])
        figures = (counts[harm][name] for name in ("tickets", "right", "wrong", "lost"))
        print(f"{harm:14}" + "".join(f"{figure:8}" for figure in figures), flush=True)
    wrong = sum(counts[harm]["wrong"] for harm in Harm if harm is not Harm.NONE)
    print(f"wrong confirmations: {wrong} in {arguments.each * (len(Harm) - 1):,} harmed pictures")


if __name__ == "__main__":
    main()
