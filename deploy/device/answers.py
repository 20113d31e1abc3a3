"""Prints what a device makes of each ticket in a folder, so that two devices can be compared.

With --seams it brings its own decoder and runtime (tflite-runtime's), as an Android app would.
"""

import sys
from decimal import Decimal
from pathlib import Path

import cv2
import numpy as np

from ocr_core.device import Device
from ocr_core.documents.ticket.verdict import judge


def runtime(content):
    from tflite_runtime.interpreter import Interpreter

    interpreter = Interpreter(model_content=content, num_threads=1)
    [inward], [outward] = interpreter.get_input_details(), interpreter.get_output_details()

    def network(picture):
        interpreter.resize_tensor_input(inward["index"], (1, *picture.shape, 1))
        interpreter.allocate_tensors()
        interpreter.set_tensor(inward["index"], picture[None, :, :, None])
        interpreter.invoke()
        return interpreter.get_tensor(outward["index"])[0]

    return network


def decoder(content, _name):
    return [cv2.imdecode(np.frombuffer(content, np.uint8), cv2.IMREAD_GRAYSCALE)]


verify = (Device(runtime=runtime, decoder=decoder) if "--seams" in sys.argv else Device()).verify
for path in sorted(Path(sys.argv[1]).iterdir()):
    reading = verify(path, 0).verdict.reading
    values = {name: field.value for name, field in reading.fields.items()}
    verdict = judge(Decimal(values.get("volume", 0)), reading)
    print(path.name, verdict.outcome.value, sorted(values.items()), flush=True)
