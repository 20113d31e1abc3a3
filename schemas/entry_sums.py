"""The rows of a drivers' table that add up others, and are no deliveries."""

import re
import unicodedata
from decimal import Decimal

_WORD = (
    r"(?:grand |sub[ -]?|sous[ -])?total(?:s|e|es|t)?(?: general| generale)?"
    r"|sum|summa|suma|somme|som"
    r"|(?:gesamt|zwischen|end|tages|teil)?(?:summe|ergebnis)|(?:ins)?gesamt|(?:eind|sub)?totaal"
)
_ALONE = re.compile(_WORD)
_OF_A_GROUP = re.compile(rf"(?:{_WORD}):? .+|.+ (?:{_WORD})")


def _plain(label: str) -> str:
    letters = unicodedata.normalize("NFD", label.casefold())
    return " ".join(re.sub(r"[\u0300-\u036f]", "", letters).split()).rstrip(":. ")


def is_sum_label(label: str) -> bool:
    return bool(_ALONE.fullmatch(_plain(label)))


class RunningSums:
    """The sums that a row could state of the volumes above it."""

    def __init__(self) -> None:
        self._all = Decimal(0)
        self._starts = {Decimal(0)}  # where a group may have begun

    def add(self, volume: Decimal) -> None:
        self._all += volume

    def end_group(self) -> None:
        self._starts.add(self._all)

    def is_stated_by(self, label: str, volume: Decimal) -> bool:
        """Whether a row with no id, or one such as "Total T1", is proved a sum by its volume."""
        may_be = not label or _OF_A_GROUP.fullmatch(_plain(label))
        return bool(may_be) and self._all - volume in self._starts
