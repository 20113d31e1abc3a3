"""The check digits of container numbers (ISO 6346) and of vehicle identification numbers."""

import string

_NO_ELEVENS = (value for value in range(10, 39) if value % 11)
_CONTAINER_VALUES = dict(
    zip(string.digits + string.ascii_uppercase, (*range(10), *_NO_ELEVENS), strict=True)
)
_VIN_VALUES = str.maketrans("ABCDEFGHJKLMNPRSTUVWXYZ", "12345678123457923456789")
_VIN_WEIGHTS = (8, 7, 6, 5, 4, 3, 2, 10, 0, 9, 8, 7, 6, 5, 4, 3, 2)
_MUST_HAVE_ONE = "123457L"  # North America and China, by a VIN's first character


def container_digit(code: str) -> str:
    """Return the check digit for an owner's four letters and six digits."""
    return str(sum(_CONTAINER_VALUES[one] << at for at, one in enumerate(code[:10])) % 11 % 10)


def vin_digit(vin: str) -> str:
    """Return what the ninth of a VIN's seventeen characters should be."""
    values = map(int, vin.translate(_VIN_VALUES))
    return "0123456789X"[sum(a * b for a, b in zip(values, _VIN_WEIGHTS, strict=True)) % 11]


def must_have_check_digit(vin: str) -> bool:
    return vin[0] in _MUST_HAVE_ONE
