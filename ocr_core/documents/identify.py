"""Tell a page's kind from its words, and extract its fields as that kind."""

from dataclasses import replace

from ocr_core.documents.findings import Findings
from ocr_core.documents.kinds import KINDS, PLATE, RECEIPT, TICKET
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.read import sells_fuel_without_card
from ocr_core.documents.ticket.evidence import is_a_delivery
from ocr_core.documents.ticket.read import adds_up_like_a_ticket, ticket_ids
from ocr_core.page import Attempt
from ocr_core.reading import Kind

# Thresholds on each kind's evidence.
_PERHAPS_A_RECEIPT, _LIKE_A_RECEIPT, _SURELY_A_RECEIPT = 1.5, 3.0, 7.5
_A_TICKET_FROM = 2.0
_A_PLATE_FROM, _SURELY_A_PLATE = 2, 4


def extract(text: PageText) -> Findings | Attempt:
    """Return what the page says, or the attempt that is needed first."""
    if text.page.kind:
        return KINDS[text.page.kind].extract(text)
    found = _as_slip(text)
    if isinstance(found, Findings) and _is_plate(text, found):
        return PLATE.extract(text) if text.page.is_typeset else Attempt.AS_PLATE
    return found


def _is_plate(text: PageText, as_slip: Findings) -> bool:
    """Ratings can pass for a total, and masses that add up for a meter's totalisers."""
    names = as_slip.fields.keys()
    has_total, has_volume = bool(names & {"total", "subtotal", "given"}), "volume" in names
    if "ticket_id" in names or (has_volume and text.page.form):
        return False
    if has_total and RECEIPT.evidence(text) >= _LIKE_A_RECEIPT:
        return False
    read = replace(text, page=replace(text.page, rows=tuple(as_slip.rows)))
    return PLATE.evidence(read) >= (_SURELY_A_PLATE if has_total or has_volume else _A_PLATE_FROM)


def _as_slip(text: PageText) -> Findings | Attempt:
    if text.page.form and text.parsed(is_a_delivery):
        return TICKET.extract(text)
    page, as_receipt = text.page, RECEIPT.evidence(text)
    is_sale = as_receipt >= _SURELY_A_RECEIPT and not page.form
    if is_sale and not sells_fuel_without_card(text):
        return RECEIPT.extract(text)
    may_skim = page.is_provisional and as_receipt >= _LIKE_A_RECEIPT
    words = replace(text, is_skimmed=True) if may_skim else text
    is_outweighed = is_sale or TICKET.evidence(words) < max(_A_TICKET_FROM, as_receipt)
    if is_outweighed and not words.parsed(is_a_delivery):
        if page.form:
            return _as_form_without_a_meter(text, as_receipt)
        if as_receipt >= _PERHAPS_A_RECEIPT or not adds_up_like_a_ticket(text):
            return RECEIPT.extract(text)
    return Attempt.THOROUGH if page.is_provisional else TICKET.extract(text)


def _as_form_without_a_meter(text: PageText, as_receipt: float) -> Findings | Attempt:
    """Tell other paper with four thick rules from a ticket of which only the QR code is legible."""
    if not text.page.whole_page:
        return Attempt.WHOLE_PAGE
    whole = _as_slip(replace(text, page=text.page.whole_page))
    assert isinstance(whole, Findings)  # that attempt is thorough, and knows no form
    is_sale = whole.kind is Kind.RECEIPT and "total" in whole.fields and whole.proofs
    if is_sale or as_receipt >= _LIKE_A_RECEIPT or not text.parsed(ticket_ids):
        return whole
    return TICKET.extract(text)
