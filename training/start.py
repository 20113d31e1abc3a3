"""Start TensorFlow quietly, or PyTorch, or say how to install it."""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ocr_core.errors import UsageError

if TYPE_CHECKING:
    import torch

_IMPORTED_AS = {"PyTorch": "torch"}


def require(command: str, *modules: str, extra: str = "train") -> None:
    for module in modules:
        if not find_spec(_IMPORTED_AS.get(module, module.lower())):
            remedy = f"In the checkout, run: pip install '.[{extra}]'"
            raise UsageError(command, f"it needs {module}, which is not installed", remedy)


def start_tensorflow(threads: int = 1) -> None:
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
    # TensorFlow turns it on only for the newest processors, but older ones gain too.
    os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "1")
    import tensorflow as tf

    tf.get_logger().setLevel("ERROR")
    tf.config.threading.set_intra_op_parallelism_threads(threads)
    tf.config.threading.set_inter_op_parallelism_threads(1)


def start_pytorch() -> "torch.device":
    """Return the GPU."""
    require("--gpu", "PyTorch", extra="gpu")
    # Asked in this way, the driver is not yet started, and workers can still be forked.
    os.environ.setdefault("PYTORCH_NVML_BASED_CUDA_CHECK", "1")
    import torch

    if not torch.cuda.is_available():
        raise UsageError("--gpu", "PyTorch finds no GPU", "Leave it out to train on the CPU.")
    torch.set_num_threads(1)
    return torch.device("cuda")
