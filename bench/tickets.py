"""On simulated tickets: near-miss entries, skew, and characters with and without templates."""

import argparse
import re
from collections import Counter
from decimal import Decimal

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.documents.ticket.verdict import judge
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.values.numbers import last_digit
from ocr_core.workers.process import dedicate
from training.synth.chance import Chance
from training.synth.fonts import BUILT_IN, catalogue
from training.synth.tickets import Condition, Ticket, any_ticket


def near_misses(ticket: Ticket) -> set[Decimal]:
    """Every slip of one digit, every swap, loss and doubling, and the ticket's other figures."""
    text, delivery = f"{ticket.volume:f}", ticket.delivery
    typed = {f"{text[:i]}{d}{text[i + 1 :]}" for i in range(len(text)) for d in ["", *"0123456789"]}
    typed |= {text[:i] + text[i + 1] + text[i] + text[i + 2 :] for i in range(len(text) - 1)}
    typed |= {text[: i + 1] + text[i:] for i in range(len(text)) if text[i] != "."} | {text + "1"}
    step = last_digit(ticket.volume)
    others = {delivery.gross, delivery.net, round(ticket.volume, -2) + 100}
    others |= {ticket.volume + step, ticket.volume - step}
    return ({Decimal(one) for one in typed} | others) - {ticket.volume}


def _errors(printed: list[str], read: list[str]) -> tuple[int, int]:
    """Over the whole section, without spaces and leader dots. Stray characters count."""
    wanted, got = (re.sub(r"\s|\.{2,}", "", " ".join(rows)).upper() for rows in (printed, read))
    return Levenshtein.distance(wanted, got), len(wanted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tickets", type=int, default=200)
    parser.add_argument("--misses", action="store_true", help="show each unconfirmed ticket")
    arguments = parser.parse_args()
    dedicate()
    pipeline, count, skews = Pipeline(Options()), Counter(), []
    for number in range(arguments.tickets):
        chance = Chance(f"bench ticket {number}")
        turn = chance.uniform(5, 45) * chance.choice((1, -1))
        fonts = catalogue(left_out=True) if number % 2 else BUILT_IN
        ticket = any_ticket(chance, Condition(turn=turn, fonts=fonts))
        reading = pipeline.read(ticket.picture)
        verdict, wrong = judge(ticket.volume, reading), near_misses(ticket)
        count.update(right=verdict.confirmed, near=len(wrong))
        count["fooled"] += sum(judge(entry, reading).confirmed for entry in wrong)
        for way, rows in (
            ("with", [line.text for line in reading.lines]),
            ("without", [line.raw or line.text for line in reading.lines]),
        ):
            errors, length = _errors(ticket.lines, rows)
            count.update({way: min(errors, length), f"{way} length": length})
        skews.append(abs(((reading.skew_degrees or 0) - ticket.skew_degrees + 180) % 360 - 180))
        if arguments.misses and (not verdict.confirmed or skews[-1] > 1):
            print(number, f"{skews[-1]:.1f}°", verdict.message, [x.text for x in reading.lines])
    print(f"right entries confirmed: {count['right']} of {arguments.tickets}")
    print(f"near misses confirmed:   {count['fooled']} of {count['near']:,}")
    print(f"skew error:              {np.mean(skews):.3f}° on average, {max(skews):.2f}° at most")
    for way in ("without", "with"):
        print(f"characters {way} templates: {1 - count[way] / count[f'{way} length']:.4f}")


if __name__ == "__main__":
    main()
