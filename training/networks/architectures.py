"""The two networks, as plain functions of their layers.

Neither has normalisation layers: on a CPU they would double the cost of a training step.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from ocr_core.layout import textmap
from training.networks.charset import ALPHABET
from training.networks.sizes import SLIPS, Sizes

_DILATIONS = (1, 2, 4, 1, 8, 2, 16, 1)

Tensor: TypeAlias = Any  # of whichever library computes the layers; its channels are last


class Layers(Protocol):
    def convolve(
        self,
        name: str,
        values: Tensor,
        channels: int,
        kernel: tuple[int, int] = ...,
        stride: tuple[int, int] = ...,
        *,
        dilation: int = ...,
        padding: str = ...,
        gain: float = ...,
    ) -> Tensor:
        """Apply the layer of this name. `gain` scales its random start."""

    def relu(self, values: Tensor, /) -> Tensor: ...

    def depth_to_space(self, values: Tensor) -> Tensor: ...


Architecture = Callable[[Layers, Tensor], Tensor]


def recogniser(layers: Layers, strips: Tensor, sizes: Sizes = SLIPS) -> Tensor:
    """Map strips 32 pixels high to logits for every fourth column."""
    convolve, relu = layers.convolve, layers.relu
    # A recogniser with no layers for shapes is one for speed, so it also narrows sooner.
    strides = ((2, 1), (2, 2)) if sizes.shape_layers else ((2, 2), (2, 1))
    values = relu(convolve("first", strips, sizes.first, (4, 4), (2, 2)))
    values = relu(convolve("strokes", values, sizes.strokes, stride=strides[0]))
    values = relu(convolve("parts", values, sizes.parts, stride=strides[1]))
    if sizes.shape_layers:
        values = relu(convolve("shapes", values, sizes.parts))
    for index in range(1, sizes.shape_layers):
        values = values + relu(convolve(f"shapes{index}", values, sizes.parts, gain=0.2))
    values = relu(convolve("columns", values, sizes.context, (4, 1), padding="VALID"))
    for index, dilation in enumerate(_DILATIONS[: sizes.context_layers]):
        name = f"context{index}"
        context = convolve(name, values, sizes.context, (1, 3), dilation=dilation, gain=0.6)
        values = values + relu(context)
    return convolve("last", values, ALPHABET.size, (1, 1), gain=0.1)


def detector(layers: Layers, pictures: Tensor, fast: bool = False) -> Tensor:
    """Map pictures to the cells of a text map, with a small U-net."""
    convolve, relu = layers.convolve, layers.relu
    first, fine, middle, wide = (8, 16, 32, 48) if fast else (16, 32, 48, 64)

    def doubled(name: str, values: Tensor, channels: int) -> Tensor:
        return layers.depth_to_space(convolve(name, values, channels * 4, (1, 1), gain=0.7))

    half = relu(convolve("first", pictures, first, (4, 4), (2, 2)))
    quarter = relu(convolve("quarter", half, fine, stride=(2, 2)))
    eighth = relu(convolve("eighth", quarter, middle, stride=(2, 2)))
    if not fast:
        eighth = relu(convolve("eighth2", eighth, middle))
    coarse = relu(convolve("coarse", eighth, wide, stride=(2, 2)))
    for index in range(2):
        coarse = coarse + relu(convolve(f"coarse{index}", coarse, wide, gain=0.7))
    eighth = relu(convolve("merge8", eighth + doubled("up8", coarse, middle), middle))
    quarter = relu(convolve("merge4", quarter + doubled("up4", eighth, fine), fine))
    return convolve("last", quarter, textmap.CHANNELS, (1, 1), gain=0.1)
