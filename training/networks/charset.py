"""The alphabet of the shipped recogniser."""

import string

from ocr_core.recognition.alphabet import Alphabet

_ACCENTED = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞŒŠŽ"
ALPHABET = Alphabet(
    " "
    + string.digits
    + string.ascii_letters
    + string.punctuation
    + _ACCENTED
    + _ACCENTED.lower()
    + "ßÿ€£¥¢°§±²³µ½¿¡"
)
