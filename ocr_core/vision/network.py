"""The seam to the network runtime."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from threading import Lock

from ocr_core.arrays import Floats

# One grey picture in (rows by columns), one map out (rows by columns by channels).
Network = Callable[[Floats], Floats]
Runtime = Callable[[bytes], Network]  # from the bytes of a .tflite file


_STDERR = Lock()


@contextmanager
def _quietly() -> Iterator[None]:
    """LiteRT announces its delegate on standard error, and has no setting against it."""
    with _STDERR, open(os.devnull, "wb") as nowhere:
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


class LiteRtNetwork:
    """A LiteRT model on one thread; pages are read in parallel, not layers."""

    def __init__(self, content: bytes) -> None:
        from ai_edge_litert.interpreter import Interpreter

        self._interpreter = Interpreter(model_content=content, num_threads=1)
        self._input = self._interpreter.get_input_details()[0]["index"]
        self._output = self._interpreter.get_output_details()[0]["index"]
        self._shape: tuple[int, ...] = ()
        self._lock = Lock()

    def __call__(self, picture: Floats) -> Floats:
        batch = picture[None, :, :, None]
        with self._lock:
            if batch.shape != self._shape:
                self._interpreter.resize_tensor_input(self._input, batch.shape)
                with _quietly() if not self._shape else nullcontext():
                    self._interpreter.allocate_tensors()
                self._shape = batch.shape
            self._interpreter.set_tensor(self._input, batch)
            self._interpreter.invoke()
            result: Floats = self._interpreter.get_tensor(self._output)[0]
        return result
