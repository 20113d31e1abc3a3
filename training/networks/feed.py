"""Batches from a second process, so that simulating and learning overlap."""

import multiprocessing
import queue
import signal
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import cv2

from ocr_core.arrays import Floats
from training.synth.chance import Chance

TrainingBatch = tuple[Floats, ...]
Batches = Callable[[Chance], Iterator[TrainingBatch]]


def _produce(make: Callable[[], Batches], seed: int, steps: range, size: int, out: Any) -> None:
    """Queue batches. Those of each round of `size` steps depend only on the seed and the round."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the trainer
    cv2.setNumThreads(1)
    batches = make()
    for start in steps[::size]:
        for batch in islice(batches(Chance(f"{seed}/{start}")), min(size, steps.stop - start)):
            while True:
                try:
                    out.put(batch, timeout=5)
                    break
                except queue.Full:
                    trainer = multiprocessing.parent_process()
                    if trainer and not trainer.is_alive():
                        out.cancel_join_thread()
                        return


def feed(
    make: Callable[[], Batches], seed: int, steps: range, size: int
) -> Iterator[TrainingBatch]:
    context = multiprocessing.get_context("spawn")
    ready = context.Queue(120)
    producer = context.Process(target=_produce, args=(make, seed, steps, size, ready), daemon=True)
    producer.start()
    remaining = len(steps)
    try:
        while remaining:
            try:
                yield ready.get(timeout=5)
                remaining -= 1
            except queue.Empty:
                if not producer.is_alive():
                    raise RuntimeError("the process that makes batches has stopped") from None
    finally:
        producer.kill()
