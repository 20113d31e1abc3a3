"""A sheet to print on, which remembers where its text is."""

import re
from dataclasses import replace

import cv2
import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout.geometry import TextSegment
from training.datasets.page import Label
from training.synth.printers import Printed

_RUN_OF_TEXT = re.compile(r"\S+(?: {1,3}\S+)*")


class InkSheet:
    def __init__(self, width: int, height: int) -> None:
        self.ink: Floats = np.zeros((height, width), np.float32)
        self.labels: list[Label] = []

    def stamp(self, ink: Floats, left: int, top: int) -> None:
        ink = ink[max(0, -top) :, max(0, -left) :]
        place = self.ink[max(0, top) :, max(0, left) :][: ink.shape[0], : ink.shape[1]]
        np.maximum(place, ink[: place.shape[0], : place.shape[1]], out=place)

    def place(self, line: Printed, left: float, middle: float) -> None:
        x, y = round(left), round(middle - line.middle)
        self.stamp(line.ink, x, y)
        for run in _RUN_OF_TEXT.finditer(line.text):
            ends = line.spans[run.start()][0], line.spans[run.end() - 1][1]
            centre_line = np.array([(x + end - 0.5, y + line.middle) for end in ends])
            segment = TextSegment(centre_line, line.capital_height)
            self.labels.append(Label(segment, " ".join(run[0].split()), has_room=True))

    def turn(self, degrees: float) -> None:
        """Turn all that is printed so far, anticlockwise about the sheet's middle."""
        height, width = self.ink.shape
        matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
        self.ink = cv2.warpAffine(self.ink, matrix, (width, height))
        self.labels = [replace(label, segment=label.segment.moved(matrix)) for label in self.labels]
