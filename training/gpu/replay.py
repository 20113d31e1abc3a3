"""A replay buffer: a GPU learns faster than all cores can simulate, so it sees examples again."""

import threading
import time
from collections.abc import Iterator
from itertools import islice

import cv2
import numpy as np
import torch
from torch.utils.data import DataLoader, IterableDataset, get_worker_info

from training.networks.feed import Batches
from training.synth.chance import Chance

_BATCHES_A_PARCEL = 16
_LEAST_PARCELS = 12  # before the first draw


class _Parcels(IterableDataset[list[torch.Tensor]]):
    def __init__(self, batches: Batches, seed: str) -> None:
        self._batches, self._seed = batches, seed

    def __iter__(self) -> Iterator[list[torch.Tensor]]:
        worker = get_worker_info()
        batches = self._batches(Chance(f"{self._seed}/{worker and worker.id}"))
        while True:
            parts = zip(*islice(batches, _BATCHES_A_PARCEL), strict=True)
            # Half precision holds every class's number exactly.
            yield [torch.from_numpy(np.concatenate(part)).half() for part in parts]


class ReplayBuffer:
    """The newest examples, on the device. Other processes keep making more."""

    def __init__(
        self, batches: Batches, seed: str, workers: int, capacity: int, device: torch.device
    ) -> None:
        cv2.setNumThreads(0)
        # Forked, so that they share the pages and fonts; and before the GPU is first used.
        loader = DataLoader(
            _Parcels(batches, seed),
            batch_size=None,
            num_workers=workers,
            multiprocessing_context="fork",
            in_order=False,
        )
        self._parcels = iter(loader)
        first = next(self._parcels)
        self._parcel = len(first[0])
        self._capacity = max(capacity // self._parcel, 1) * self._parcel
        self._stores = [
            part.new_empty((self._capacity, *part.shape[1:]), device=device) for part in first
        ]
        self._lock, self._is_closed, self.made = threading.Lock(), False, 0
        self._failure: Exception | None = None
        self._add(first)
        self._filler = threading.Thread(target=self._fill, daemon=True)
        self._filler.start()

    def _add(self, parcel: list[torch.Tensor]) -> None:
        arrived = [part.to(self._stores[0].device) for part in parcel]
        with self._lock:
            for store, part in zip(self._stores, arrived, strict=True):
                store[self.made % self._capacity :][: self._parcel] = part
            self.made += self._parcel

    def _fill(self) -> None:
        try:
            while not self._is_closed:
                self._add(next(self._parcels))
        except Exception as error:  # `draw` raises it; after Ctrl-C, nothing should
            self._failure = error

    def draw(self, count: int) -> list[torch.Tensor]:
        least = min(_LEAST_PARCELS * self._parcel, self._capacity)
        while self._filler.is_alive() and self.made < least:
            time.sleep(0.1)
        if self._failure:
            raise self._failure
        with self._lock:
            held = min(self.made, self._capacity)
            chosen = torch.randint(held, (count,), device=self._stores[0].device)
            return [store[chosen].float() for store in self._stores]

    def close(self) -> None:
        self._is_closed = True
        self._filler.join()
