"""Batches from a second process, so that simulating and learning overlap."""

import multiprocessing
import queue
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import cv2

from ocr_core.arrays import Floats
from training.synth.chance import Chance

ROUND = 250  # steps between checkpoints; a round's batches depend only on the seed and its place

Batch = tuple[Floats, ...]
Batches = Callable[[Chance], Iterator[Batch]]


def _produce(make: Callable[[], Batches], seed: int, steps: range, out: Any) -> None:
    cv2.setNumThreads(1)
    batches = make()
    for start in steps[::ROUND]:
        for batch in islice(batches(Chance(f"{seed}/{start}")), min(ROUND, steps.stop - start)):
            while True:
                try:
                    out.put(batch, timeout=5)
                    break
                except queue.Full:
                    trainer = multiprocessing.parent_process()
                    if trainer and not trainer.is_alive():
                        out.cancel_join_thread()
                        return


def feed(make: Callable[[], Batches], seed: int, steps: range) -> Iterator[Batch]:
    context = multiprocessing.get_context("spawn")
    ready = context.Queue(120)
    producer = context.Process(target=_produce, args=(make, seed, steps, ready), daemon=True)
    producer.start()
    remaining = len(steps)
    while remaining:
        try:
            yield ready.get(timeout=5)
            remaining -= 1
        except queue.Empty:
            if not producer.is_alive():
                raise RuntimeError("the process that makes batches has stopped") from None
