"""The seam to the network runtime."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from threading import Lock

from ocr_core.arrays import Floats

# One grey picture in (rows by columns), one map out (rows by columns by channels).
Network = Callable[[Floats], Floats]
Runtime = Callable[[bytes], Network]  # from the bytes of a .tflite file


_USUAL_FROM, _MOST_CREDIT, _MOST_PLANS = 2, 12, 3
_SMALL = 170_000  # pixels
_STDERR = Lock()


@contextmanager
def _quietly() -> Iterator[None]:
    """Silence standard error, where LiteRT announces its delegate whatever its settings."""
    with _STDERR, open(os.devnull, "wb") as nowhere:
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


class _Plan:
    """An interpreter, and the shape for which it has planned its work."""

    def __init__(self, content: bytes) -> None:
        from ai_edge_litert.interpreter import Interpreter

        self._interpreter = Interpreter(model_content=content, num_threads=1)
        self._input = self._interpreter.get_input_details()[0]["index"]
        self._output = self._interpreter.get_output_details()[0]["index"]
        self.shape: tuple[int, ...] = ()
        self.credit = 0  # grows while its shape recurs, and shrinks while others come

    def run(self, batch: Floats) -> Floats:
        self.credit = min(self.credit + 1, _MOST_CREDIT)
        if batch.shape != self.shape:
            self._interpreter.resize_tensor_input(self._input, batch.shape)
            with _quietly() if not self.shape else nullcontext():
                self._interpreter.allocate_tensors()
            self.shape, self.credit = batch.shape, 0
        self._interpreter.set_tensor(self._input, batch)
        self._interpreter.invoke()
        result: Floats = self._interpreter.get_tensor(self._output)
        return result


class LiteRtNetwork:
    """A LiteRT model on one thread; pages are read in parallel, not layers.

    Resizing an interpreter takes nearly as long as a run, so the usual shapes each keep one.
    """

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._small, self._large = [_Plan(content)], list[_Plan]()
        self._lock = Lock()

    def __call__(self, picture: Floats) -> Floats:
        batch = picture[None, :, :, None]
        with self._lock:
            result: Floats = self._plan_for(batch.shape).run(batch)[0]
        return result

    def _plan_for(self, shape: tuple[int, ...]) -> _Plan:
        # An interpreter keeps its memory, so only one may grow.
        plans, most = (self._large, 1) if math.prod(shape) > _SMALL else (self._small, _MOST_PLANS)
        plan = min(plans, key=lambda plan: (plan.shape != shape, plan.credit), default=None)
        if plan and plan.shape == shape:
            return plan
        if not plan or (len(plans) < most and plan.credit >= _USUAL_FROM):
            plans.append(plan := _Plan(self._content))
        for one in plans:
            one.credit -= 1
        return plan
