"""A second look at a slip that was read, but not surely.

Some doubt comes from where the detector happened to cut a line, and goes at another scale. A second
look can only confirm the first one's values: it adds none, and overrules no close rival or harm.
"""

from ocr_core.documents.kinds import KINDS
from ocr_core.documents.landmarks import Paper
from ocr_core.page import Attempt
from ocr_core.reasons import Reason, ReasonCode, is_about
from ocr_core.separation import Finish

_DECISIVE = ("total", "date", "volume")
_UNSURE = {ReasonCode.UNPROVED_TOTAL, *(Reason.doubtful(name).code for name in _DECISIVE)}
_LIKELY, _FAR_AHEAD = 0.5, 0.9


def with_second_look(first: Paper, finish: Finish) -> Paper:
    """Return the paper as a second look reads it, if that settles a doubt; else as it is."""
    if not _is_worth_another(first):
        return first
    second = finish(first.page.retry(Attempt.ENLARGED))
    is_alike = all(first.field(name) == second.field(name) for name in (*_DECISIVE, "unit"))
    is_alike &= first.reading.proved_volume in (None, second.reading.proved_volume)
    before, after = ({one.code for one in paper.reading.reasons} for paper in (first, second))
    return second if is_alike and after < before else first


def _is_worth_another(paper: Paper) -> bool:
    kind, reasons = paper.reading.kind, paper.reading.reasons
    is_whole_picture = paper.page.upright and not (paper.page.is_typeset or paper.cutout)
    if not (is_whole_picture and kind and KINDS[kind].is_slip):
        return False
    remote = {ReasonCode.CONFLICTING_TOTALS} if paper.field("total", _FAR_AHEAD) else set()
    # A ticket's date alone is not worth it: the driver's entry settles that.
    return all(reason.code in _UNSURE | remote for reason in reasons) and any(
        is_about(reason, name) and paper.field(name, _LIKELY)
        for reason in reasons
        for name in KINDS[kind].required_by_default
    )
