"""Names for the arrays that pass between stages."""

from typing import Any

from numpy.typing import NDArray

# OpenCV's stubs erase element types, so the names alone carry them.
Grey = NDArray[Any]  # uint8, rows by columns
Colour = NDArray[Any]  # uint8, rows by columns by red, green and blue
Floats = NDArray[Any]
Integers = NDArray[Any]
