"""The way of a page: deskew, segment, classify, template."""

from dataclasses import dataclass, replace
from functools import cached_property

from ocr_core.arrays import Grey
from ocr_core.documents.blank import why_skip, why_skip_back
from ocr_core.documents.findings import Findings
from ocr_core.documents.line import read_line
from ocr_core.documents.plate.read import plate_evidence, read_plate
from ocr_core.documents.receipt.entries import receipt_lines
from ocr_core.documents.receipt.read import read_receipt, receipt_evidence
from ocr_core.documents.ticket.flaws import doubt_if_cut_off
from ocr_core.documents.ticket.qr import read_ticket_id
from ocr_core.documents.ticket.read import read_ticket, ticket_evidence
from ocr_core.documents.ticket.statements import statements
from ocr_core.layout.cleaning import cleaned
from ocr_core.layout.deskew import Upright, deskew, deskew_section, till_roll_pixels
from ocr_core.layout.form import Form, find_form
from ocr_core.layout.segment import Layout, segment
from ocr_core.layout.textmap import FAST_HEIGHT
from ocr_core.options import Options
from ocr_core.reading import Kind, Reading, Reason, Status
from ocr_core.recognition.classify import Effort, classify, legible_count
from ocr_core.recognition.model import Model, model_from
from ocr_core.recognition.model_files import shipped
from ocr_core.recognition.row import Row
from ocr_core.recognition.single_line import read_field
from ocr_core.recognition.strips import Pyramid
from ocr_core.templates.catalogue import Catalogue
from ocr_core.values.locale import Locale

_LIKE_A_RECEIPT, _SURELY_A_RECEIPT = 3.0, 7.5
_A_TICKET_FROM = 2.0
_A_PLATE_FROM = 2
_HARDLY_ANY, _CLOSER_GLANCE = 20, 1_300_000  # legible characters; pixels


@dataclass(frozen=True, eq=False)
class Page:
    """A page on its way. Each stage gives a copy with its own part filled in."""

    source: str
    number: int
    original: Pyramid
    form: Form | None = None
    upright: Upright | None = None
    layout: Layout | None = None
    rows: tuple[Row, ...] = ()
    is_hasty: bool = False  # only the fast detector has looked at it


class Pipeline:
    def __init__(self, options: Options, model: Model | None = None) -> None:
        Locale.named(options.locale)
        self.options = options
        self.catalogue = Catalogue(options.templates)
        self.model = model or model_from(options.model or shipped())
        if options.kind in (Kind.PLATE, Kind.LINE):
            self.model = self.model.for_plates()

    def read(self, picture: Grey, source: str = "", number: int = 1) -> Reading:
        return self.template(self.look(picture, source, number))

    def look(self, picture: Grey, source: str = "", number: int = 1) -> Page:
        return self.classify(self.segment(self.deskew(Page(source, number, Pyramid(picture)))))

    def deskew(self, page: Page) -> Page:
        if self.options.kind is Kind.LINE:
            return page
        form = find_form(page.original) if self.options.kind in (None, Kind.TICKET) else None
        if form:
            section = deskew_section(
                page.original.picture, form.meter_section, self.model.detector, cleaned
            )
            return replace(page, form=form, upright=section)
        if self.options.kind not in (None, Kind.RECEIPT) or not self.model.fast_detector:
            return replace(page, upright=deskew(page.original, self.model.detector))
        pixels = till_roll_pixels(page.original.picture)
        upright = deskew(page.original, self.model.fast_detector, pixels, FAST_HEIGHT)
        return replace(page, upright=upright, is_hasty=True)

    def segment(self, page: Page) -> Page:
        detector = (self.model.fast_detector if page.is_hasty else None) or self.model.detector
        return replace(page, layout=segment(page.upright, detector) if page.upright else None)

    def classify(self, page: Page) -> Page:
        page = self._classified(page)
        legible = legible_count(page.rows)
        # If the page had to be turned over, the fast detector has not understood it.
        if page.is_hasty and (legible < _HARDLY_ANY or page.rows[0].page is not page.upright):
            return self._afresh(page)
        is_large = page.original.picture.size > _CLOSER_GLANCE
        if page.layout and not page.form and is_large and legible < _HARDLY_ANY:
            # Small, faint print can pass at a glance for larger print that runs another way.
            upright = deskew(page.original, self.model.detector, _CLOSER_GLANCE)
            again = self._classified(self.segment(replace(page, upright=upright)))
            return again if legible_count(again.rows) >= _HARDLY_ANY else page
        return page

    def _afresh(self, page: Page) -> Page:
        """The whole page, by the full detector."""
        upright = deskew(page.original, self.model.detector)
        return self.classify(
            self.segment(Page(page.source, page.number, page.original, None, upright))
        )

    def _classified(self, page: Page) -> Page:
        kind = self.options.kind
        if not page.layout:
            rows = read_field(page.original.picture, self.model, self.options.allow)
        elif kind is Kind.PLATE:
            rows = classify(page.layout, self.model, Effort.EXHAUSTIVE)
        else:
            effort = Effort.FULL if page.form or kind is Kind.TICKET else Effort.FAST
            rows = classify(page.layout, self.model, effort)
        return replace(page, rows=tuple(rows))

    def template(self, page: Page) -> Reading:
        height, width = page.original.picture.shape
        return replace(self._decided(page), picture_size=(width, height))

    def _decided(self, page: Page) -> Reading:
        options = self.options
        if options.kind is Kind.LINE:
            findings = read_line(list(page.rows), options.allow)
            return findings.decide(page.source, page.number, ("text",), options.min_confidence)
        if options.kind is Kind.PLATE:
            findings = read_plate(list(page.rows), self.catalogue)
            required = sorted({*options.plate_requires, *findings.fields, *findings.field_doubts})
            return findings.decide(page.source, page.number, required, options.min_confidence)
        findings = self._findings(page)
        if self._is_a_plate(findings):
            return self._plates.read(page.original.picture, page.source, page.number)
        reason = None if page.number % 2 else why_skip_back(findings)
        if not reason and not page.form:
            reason = why_skip(findings, page.original.picture, page.layout, self.model)
        if reason:
            lines = findings.corrector.lines(findings.rows)
            return Reading(page.source, page.number, None, Status.SKIPPED, (reason,), lines=lines)
        required = list(options.receipt_requires)
        if findings.kind is Kind.TICKET:
            # A ticket need not print a date, but one that does must not be misread.
            dated = "date" in findings.fields or "date" in findings.field_doubts
            required = list(dict.fromkeys((*options.ticket_requires, *["date"] * dated)))
        reading = findings.decide(page.source, page.number, required, options.min_confidence)
        if not any(row.legibility > 0.8 and len(row.text) > 3 for row in findings.rows):
            faint = Reason(
                "unreadable", "The print is too faint or blurred to read. Scan it again."
            )
            return replace(reading, status=Status.REVIEW, reasons=(faint,))
        return reading

    def _is_a_plate(self, findings: Findings) -> bool:
        """Ratings with their units, and none of a till's or a meter's sums."""
        has_sums = findings.fields.keys() & {"total", "subtotal", "given", "volume", "ticket_id"}
        if self.options.kind or has_sums:
            return False
        return plate_evidence(findings.rows, self.catalogue) >= _A_PLATE_FROM

    @cached_property
    def _plates(self) -> "Pipeline":
        return Pipeline(replace(self.options, kind=Kind.PLATE), self.model)

    def _findings(self, page: Page) -> Findings:
        rows, kind = list(page.rows), self.options.kind
        entries = [] if kind is Kind.TICKET else receipt_lines(rows, self.catalogue)
        as_receipt = receipt_evidence(entries)
        if kind is Kind.RECEIPT or (as_receipt >= _SURELY_A_RECEIPT and not page.form):
            return read_receipt(rows, entries, self.catalogue, self.options)
        said = statements(rows, self.catalogue, page.is_hasty and as_receipt >= _LIKE_A_RECEIPT)
        as_ticket, ticket_id = ticket_evidence(rows, said), None
        if as_ticket < max(_A_TICKET_FROM, as_receipt) and kind is not Kind.TICKET:
            if page.form:
                # Four thick rules on other paper, or a ticket of which only the code can be read.
                whole = self._findings(self._afresh(page))
                is_sold = whole.kind is Kind.RECEIPT and "total" in whole.fields and whole.proofs
                if is_sold or as_receipt >= _LIKE_A_RECEIPT:
                    return whole
                if not (ticket_id := read_ticket_id(page.original, page.form)):
                    return whole
            elif as_receipt >= 1.5 or not self._adds_up_like_a_ticket(rows):
                return read_receipt(rows, entries, self.catalogue, self.options)
        if page.is_hasty:  # a ticket's every dot counts
            return self._findings(self._afresh(page))
        findings = read_ticket(rows, said, self.catalogue, self.options)
        doubt_if_cut_off(findings, page.original.picture.shape)
        if ticket_id := ticket_id or read_ticket_id(page.original, page.form):
            findings.fields["ticket_id"] = ticket_id
        return findings

    def _adds_up_like_a_ticket(self, rows: list[Row]) -> bool:
        """Unknown wording, but two totalisers and their difference."""
        said = statements(rows, self.catalogue)
        return len(rows) < 30 and bool(read_ticket(rows, said, self.catalogue, self.options).proofs)
