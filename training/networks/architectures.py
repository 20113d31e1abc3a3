"""The two networks, as plain functions of their layers.

Neither has normalisation layers: on a CPU they would double the cost of a training step.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from ocr_core.layout import textmap
from training.networks.charset import ALPHABET
from training.networks.sizes import SLIPS, Sizes

_DILATIONS = (1, 2, 4, 1, 8, 2, 16, 1)

Tensor: TypeAlias = Any  # of whichever library computes the layers; its channels are last


@dataclass(frozen=True)
class Conv:
    """A convolution. Its weights go by its name."""

    name: str
    channels: int
    kernel: tuple[int, int] = (3, 3)
    stride: tuple[int, int] = (1, 1)
    dilation: int = 1
    padding: str = "SAME"
    gain: float = 1.4  # scales its random start


def is_hidden_kernel(name: str) -> bool:
    """Whether the weights of this name are for Muon. The others are for Adam."""
    return name not in ("first", "last") and not name.endswith(".bias")


class Layers(Protocol):
    def convolve(self, values: Tensor, layer: Conv) -> Tensor: ...

    def relu(self, values: Tensor, /) -> Tensor: ...

    def depth_to_space(self, values: Tensor) -> Tensor: ...


Architecture = Callable[[Layers, Tensor], Tensor]


def recogniser(layers: Layers, strips: Tensor, sizes: Sizes = SLIPS) -> Tensor:
    """Map strips 32 pixels high to logits for every fourth column."""
    convolve, relu = layers.convolve, layers.relu
    # A recogniser with no layers for shapes is one for speed, so it also narrows sooner.
    strides = ((2, 1), (2, 2)) if sizes.shape_layers else ((2, 2), (2, 1))
    values = relu(convolve(strips, Conv("first", sizes.first, (4, 4), (2, 2))))
    values = relu(convolve(values, Conv("strokes", sizes.strokes, stride=strides[0])))
    values = relu(convolve(values, Conv("parts", sizes.parts, stride=strides[1])))
    if sizes.shape_layers:
        values = relu(convolve(values, Conv("shapes", sizes.parts)))
    for index in range(1, sizes.shape_layers):
        values = values + relu(convolve(values, Conv(f"shapes{index}", sizes.parts, gain=0.2)))
    values = relu(convolve(values, Conv("columns", sizes.context, (4, 1), padding="VALID")))
    for index, dilation in enumerate(_DILATIONS[: sizes.context_layers]):
        name = f"context{index}"
        context = convolve(values, Conv(name, sizes.context, (1, 3), dilation=dilation, gain=0.6))
        values = values + relu(context)
    return convolve(values, Conv("last", ALPHABET.size, (1, 1), gain=0.1))


def detector(layers: Layers, pictures: Tensor, fast: bool = False) -> Tensor:
    """Map pictures to the cells of a text map, with a small U-net."""
    convolve, relu = layers.convolve, layers.relu
    first, fine, middle, wide = (8, 16, 32, 48) if fast else (16, 32, 48, 64)

    def doubled(name: str, values: Tensor, channels: int) -> Tensor:
        return layers.depth_to_space(convolve(values, Conv(name, channels * 4, (1, 1), gain=0.7)))

    half = relu(convolve(pictures, Conv("first", first, (4, 4), (2, 2))))
    quarter = relu(convolve(half, Conv("quarter", fine, stride=(2, 2))))
    eighth = relu(convolve(quarter, Conv("eighth", middle, stride=(2, 2))))
    if not fast:
        eighth = relu(convolve(eighth, Conv("eighth2", middle)))
    coarse = relu(convolve(eighth, Conv("coarse", wide, stride=(2, 2))))
    for index in range(2):
        coarse = coarse + relu(convolve(coarse, Conv(f"coarse{index}", wide, gain=0.7)))
    eighth = relu(convolve(eighth + doubled("up8", coarse, middle), Conv("merge8", middle)))
    quarter = relu(convolve(quarter + doubled("up4", eighth, fine), Conv("merge4", fine)))
    return convolve(quarter, Conv("last", textmap.CHANNELS, (1, 1), gain=0.1))
