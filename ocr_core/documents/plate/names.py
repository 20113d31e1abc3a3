"""The fields of a plate."""

RATINGS = ("voltage", "current", "power", "frequency", "speed", "mass")
UNITLESS = ("serial_number", "year")
