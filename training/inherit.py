"""From the file that LiteRT runs back to weights, so that training can go on from any model."""

from pathlib import Path

import numpy as np
from ai_edge_litert import schema_py_generated as schema

from training.networks import Weights

_STORED_AS = {schema.TensorType.FLOAT16: np.float16, schema.TensorType.FLOAT32: np.float32}


def inherit(weights: Weights, exported: Path) -> None:
    """The file's convolutions stand in the order in which the network makes its variables."""
    model = schema.ModelT.InitFromPackedBuf(exported.read_bytes())
    [graph] = model.subgraphs
    widened_from, stored = {}, []
    for operator in graph.operators:
        code = model.operatorCodes[operator.opcodeIndex].builtinCode
        if code == schema.BuiltinOperator.DEQUANTIZE:
            widened_from[operator.outputs[0]] = operator.inputs[0]
        elif code == schema.BuiltinOperator.CONV_2D:
            stored += [graph.tensors[widened_from.get(i, i)] for i in operator.inputs[1:]]
    for variable, tensor in zip(weights.variables.values(), stored, strict=True):
        values = np.frombuffer(model.buffers[tensor.buffer].data, _STORED_AS[tensor.type])
        # LiteRT puts the output channels first, TensorFlow last.
        variable.assign(np.moveaxis(values.reshape(tensor.shape), 0, -1).astype(np.float32))
