"""Read fuel tickets and receipts.

>>> import slipread
>>> slipread.read("receipt.jpg")[0].fields["total"].value
'12.34'
"""

from ocr_core.documents.ticket.verdict import Outcome, Verdict
from ocr_core.errors import RefusedError, SlipreadError, UsageError
from ocr_core.reading import Field, Item, Kind, Line, Reading, Reliability, Status, TaxRow
from ocr_core.reasons import Reason
from ocr_core.version import VERSION as __version__
from slipread.api import read, verify

__all__ = [
    "Field",
    "Item",
    "Kind",
    "Line",
    "Outcome",
    "Reading",
    "Reason",
    "RefusedError",
    "Reliability",
    "SlipreadError",
    "Status",
    "TaxRow",
    "UsageError",
    "Verdict",
    "__version__",
    "read",
    "verify",
]
