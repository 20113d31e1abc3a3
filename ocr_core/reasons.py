"""Why a page was not accepted."""

from dataclasses import dataclass
from enum import auto

from ocr_core.compat import StrEnum


class ReasonCode(StrEnum):
    """Stored codes. Each field also has its own two, `missing_<field>` and `doubtful_<field>`."""

    REFUSED = auto()
    FAULT = auto()  # slipread itself failed
    BLANK = auto()
    BACK = auto()
    CONTINUED = auto()
    UNREADABLE = auto()
    TOO_DENSE = auto()
    NO_SALE = auto()
    PAGES_MISSING = auto()
    SEVERAL_RECEIPTS = auto()
    CORRECTED_DELIVERY = auto()
    METER_FAULT = auto()
    NO_METER = auto()
    STRUCK_THROUGH = auto()
    WRITTEN_ON = auto()
    NO_RATINGS = auto()
    DATE_CUT_OFF = auto()
    TOTAL_CUT_OFF = auto()
    OTHER_UNIT = auto()
    AMBIGUOUS_DATE = auto()
    CONFLICTING_DATES = auto()
    FUTURE_DATE = auto()
    UNPROVED_TOTAL = auto()
    CONFLICTING_TOTALS = auto()
    PAYMENT_DISAGREES = auto()
    CONFLICTING_VOLUMES = auto()
    IMPLAUSIBLE_VOLUME = auto()
    NET_FAR_FROM_GROSS = auto()
    NET_VOLUME_UNREAD = auto()
    TOTALISERS_DISAGREE = auto()
    VOLUME_CUT_OFF = auto()


_CODES_BY_FIELD = {
    "date": (
        ReasonCode.AMBIGUOUS_DATE,
        ReasonCode.CONFLICTING_DATES,
        ReasonCode.FUTURE_DATE,
        ReasonCode.DATE_CUT_OFF,
    ),
    "total": (
        ReasonCode.UNPROVED_TOTAL,
        ReasonCode.CONFLICTING_TOTALS,
        ReasonCode.PAYMENT_DISAGREES,
        ReasonCode.TOTAL_CUT_OFF,
    ),
    "volume": (
        ReasonCode.CONFLICTING_VOLUMES,
        ReasonCode.IMPLAUSIBLE_VOLUME,
        ReasonCode.NET_FAR_FROM_GROSS,
        ReasonCode.NET_VOLUME_UNREAD,
        ReasonCode.TOTALISERS_DISAGREE,
        ReasonCode.VOLUME_CUT_OFF,
        ReasonCode.OTHER_UNIT,
    ),
}


@dataclass(frozen=True)
class Reason:
    """A code for programs, and a sentence for planners."""

    code: str
    message: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "code", str(self.code))  # programs get plain text, not an enum

    @classmethod
    def missing(cls, field: str, message: str = "") -> "Reason":
        return cls(f"missing_{field}", message)

    @classmethod
    def doubtful(cls, field: str, message: str = "") -> "Reason":
        return cls(f"doubtful_{field}", message)


def is_about(reason: Reason, field: str) -> bool:
    """Whether the reason is a doubt about this field, which a sure value for it would settle."""
    own = Reason.missing(field).code, Reason.doubtful(field).code
    return reason.code in (*own, *_CODES_BY_FIELD.get(field, ()))
