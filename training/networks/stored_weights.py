"""From the file that LiteRT runs back to weights, so that training can go on from any model."""

import numpy as np
from ai_edge_litert import schema_py_generated as schema

from ocr_core.arrays import Floats
from training.networks.sizes import Sizes

_STORED_AS = {
    schema.TensorType.INT8: np.int8,
    schema.TensorType.FLOAT16: np.float16,
    schema.TensorType.FLOAT32: np.float32,
}


def stored_weights(exported: bytes) -> list[Floats]:
    """Return each convolution's weights and then its bias, in the order in which they are used."""
    model = schema.ModelT.InitFromPackedBuf(exported)
    [graph] = model.subgraphs
    widened_from, stored = {}, []
    for operator in graph.operators:
        code = model.operatorCodes[operator.opcodeIndex].builtinCode
        if code == schema.BuiltinOperator.DEQUANTIZE:
            widened_from[operator.outputs[0]] = operator.inputs[0]
        elif code == schema.BuiltinOperator.CONV_2D:
            stored += [graph.tensors[widened_from.get(i, i)] for i in operator.inputs[1:]]
    return [_values(tensor, model.buffers[tensor.buffer].data) for tensor in stored]


def _values(tensor: schema.TensorT, data: bytes) -> Floats:
    stored = np.frombuffer(data, _STORED_AS[tensor.type]).reshape(tensor.shape)
    # LiteRT puts the output channels first, TensorFlow last. Each has a scale of its own.
    values: Floats = np.moveaxis(stored, 0, -1).astype(np.float32)
    return values * tensor.quantization.scale if stored.dtype == np.int8 else values


def sizes_of(recogniser: list[Floats]) -> Sizes:
    shapes = [weights.shape for weights in recogniser[::2]]
    squares = sum(shape[:2] == (3, 3) for shape in shapes)
    first, strokes, parts = (shape[-1] for shape in shapes[:3])
    return Sizes(first, strokes, parts, squares - 2, shapes[-1][2], len(shapes) - squares - 3)
