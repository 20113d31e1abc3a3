"""The way of a page: deskew, segment, classify, template.

No stage calls another. One that wants a second attempt returns `page.retry(...)`, and the loop in
`Pipeline.advance` takes that through the stages again.
"""

from dataclasses import replace

import cv2

from ocr_core.arrangement import AS_FOUND, Arrangement
from ocr_core.arrays import Grey
from ocr_core.documents.kinds import KINDS, RECEIPT, TICKET, DocumentKind
from ocr_core.documents.landmarks import Paper
from ocr_core.documents.template import apply_templates
from ocr_core.layout.bare_paper import is_bare
from ocr_core.layout.cleaning import cleaned
from ocr_core.layout.deskew import deskew, deskew_section
from ocr_core.layout.form import find_form
from ocr_core.layout.geometry import Pyramid
from ocr_core.layout.segment import segment
from ocr_core.options import Options
from ocr_core.page import Attempt, Page
from ocr_core.reading import Reading
from ocr_core.recognition.classify import classify
from ocr_core.recognition.model import Model, model_from
from ocr_core.recognition.model_files import shipped
from ocr_core.recognition.orientation import may_be_upside_down
from ocr_core.recognition.recogniser import Effort
from ocr_core.recognition.row import legible_alnum_count, legible_count
from ocr_core.recognition.show_through import is_cleaner, without_show_through
from ocr_core.recognition.single_line import read_single_line
from ocr_core.second_look import with_second_look
from ocr_core.separation import as_arranged, separate
from ocr_core.stage import Stage
from ocr_core.templates.catalogue import Catalogue
from ocr_core.values.locale import Locale

_LEGIBLE_FROM = 20  # characters
_CLOSER_PIXELS, _FARTHER_PIXELS = 1_300_000, 35_000
_GLANCES = {Attempt.CLOSER: _CLOSER_PIXELS, Attempt.FARTHER: _FARTHER_PIXELS}
_GARBLED = 0.4  # the share of clear letters and digits below which a page may be misjudged
_CLEARER = 1.25  # times the clear characters, by which a short slip must gain from farther
_ENLARGEMENT = 1.18  # brings the fast detector's print to the size that the full one likes


class Pipeline:
    def __init__(self, options: Options, model: Model | None = None) -> None:
        Locale.named(options.locale)
        self.options = options
        self.catalogue = Catalogue(options.templates)
        self.model = model or model_from(options.model or shipped())
        if options.kind and not KINDS[options.kind].is_slip:
            self.model = self.model.for_plates()  # so that a damaged one is refused now

    def read(self, picture: Grey, source: str = "", number: int = 1) -> Reading:
        """Return the first document on a picture."""
        return self.papers(self.start(picture, source, number))[0].reading

    def recognise(self, picture: Grey) -> Page:
        """Return the page with its rows of text, before any template is applied."""
        return self._recognised(self.start(picture))

    def _recognised(self, page: Page) -> Page:
        result = self._run(page, Stage.CLASSIFY)
        assert isinstance(result, Page)
        return result

    def start(
        self, picture: Grey, source: str = "", number: int = 1, arrangement: Arrangement = AS_FOUND
    ) -> Page:
        page = Page(source, number, Pyramid(picture), self.options.kind, arrangement)
        return replace(page, next_stage=Stage.TEMPLATE) if page.arrangement.is_cut else page

    def advance(self, page: Page, through: Stage) -> Page | Reading:
        """Run the stages, and every attempt that they ask for, until the page is past this one."""
        result = self._run(page, through)
        return result if isinstance(result, Page) else result.reading

    def finish(self, page: Page) -> Paper:
        """Run the stages that are left, taking the page for one paper."""
        paper = self._run(page, Stage.TEMPLATE)
        assert isinstance(paper, Paper)
        return paper

    def papers(self, page: Page) -> list[Paper]:
        """Run the stages that are left, and return each paper that lies on the page."""
        if page.arrangement.is_cut:
            return as_arranged(page, self.finish)
        papers = separate(page, self._recognised, self.finish)
        return [with_second_look(paper, self.finish) for paper in papers]

    def _run(self, page: Page | Paper, through: Stage) -> Page | Paper:
        stages = {
            Stage.DESKEW: self.deskew,
            Stage.SEGMENT: self.segment,
            Stage.CLASSIFY: self.classify,
            Stage.TEMPLATE: self.template,
        }
        while isinstance(page, Page) and page.next_stage <= through:
            page = stages[page.next_stage](page)
        return page

    def deskew(self, page: Page) -> Page:
        page, kind = replace(page, next_stage=Stage.SEGMENT), _expected(page)
        if kind.is_cropped:
            return page
        if page.attempt is Attempt.MIRRORED:
            page = replace(page, original=Pyramid(cv2.flip(page.original.picture, 1)))
        is_first, model = page.attempt is Attempt.FIRST, self._model_for(kind)
        if (
            is_first
            and kind.is_slip
            and not page.arrangement.is_document
            and is_bare(page.original)
        ):
            return replace(page, is_bare=True, next_stage=Stage.TEMPLATE)
        may_have_form = kind.has_form or not page.kind
        is_sought = may_have_form and (is_first or page.attempt is Attempt.THOROUGH)
        form = find_form(page.original, is_first and not page.kind) if is_sought else None
        detector = model.detector_for(kind.effort if is_first and not form else Effort.THOROUGH)
        if form or page.attempt is Attempt.THOROUGH:
            detector = detector.for_a_meter()
        if page.attempt is Attempt.FRONT_ONLY and page.previous and page.previous.detector:
            detector = page.previous.detector
        if page.attempt is Attempt.TURNED and page.previous and page.previous.upright:
            form, upright = page.previous.form, page.previous.upright.upside_down()
        elif page.attempt is Attempt.ENLARGED and page.previous and page.previous.upright:
            form, upright = page.previous.form, page.previous.upright.enlarged(_ENLARGEMENT)
        elif form:
            upright = deskew_section(page.original.picture, form.meter_section, detector, cleaned)
        else:
            upright = deskew(page.original, detector, _GLANCES.get(page.attempt), page.is_upright)
        return replace(page, form=form, detector=detector, upright=upright)

    def segment(self, page: Page) -> Page:
        layout = segment(page.upright, page.detector) if page.upright and page.detector else None
        return replace(page, layout=layout, next_stage=Stage.CLASSIFY)

    def classify(self, page: Page) -> Page:
        page, kind = replace(page, next_stage=Stage.TEMPLATE), _expected(page)
        model = self._model_for(kind)
        if not page.layout:
            line = read_single_line(page.original.picture, model, self.options.allow)
            return replace(page, rows=tuple(line))
        if page.layout.is_too_dense:
            return page
        if page.attempt is Attempt.ENLARGED:
            return replace(
                page, rows=tuple(classify(page.layout, model.recogniser, Effort.THOROUGH))
            )
        rows = classify(page.layout, model.recogniser, kind.effort)
        is_last = page.attempt in (Attempt.TURNED, Attempt.FRONT_ONLY)
        is_settled = is_last or (page.is_upright and not page.form)
        if not is_settled and may_be_upside_down(rows, page.layout, model.recogniser, kind.effort):
            return replace(page, rows=tuple(rows)).retry(Attempt.TURNED)
        return _after_attempt(replace(page, rows=tuple(rows)))

    def template(self, page: Page) -> Page | Paper:
        result = apply_templates(page, self.catalogue, self.options)
        return page.retry(result) if isinstance(result, Attempt) else result

    def _model_for(self, kind: DocumentKind) -> Model:
        return self.model if kind.is_slip else self.model.for_plates()


def _expected(page: Page) -> DocumentKind:
    """Return the kind whose print the page is taken for, until its words have been read."""
    return KINDS[page.kind] if page.kind else TICKET if page.form else RECEIPT


def _after_attempt(page: Page) -> Page:
    """Return the page to go on with: this attempt, the one that asked for it, or a further one."""
    asker, legible = page.previous or page, legible_count(page.rows)
    if page.attempt is Attempt.FRONT_ONLY:
        return asker.with_print_of(page) if is_cleaner(page.rows, asker.rows) else asker
    if page.may_be_empty and max(legible, legible_count(asker.rows)) < _LEGIBLE_FROM:
        return _handed_back(page) if page.attempt is not Attempt.TURNED else asker
    if page.attempt is Attempt.TURNED:
        if legible_alnum_count(page.rows) <= legible_alnum_count(asker.rows):
            return _after_attempt(asker)
        if asker.is_provisional:  # it mistook the way up, so it has not understood the page
            return asker.retry(Attempt.THOROUGH)
        return _after_attempt(asker.with_print_of(page))
    if page.attempt is Attempt.MIRRORED:
        return replace(asker, mirrored=page)
    if page.attempt is Attempt.CLOSER:
        if legible < _LEGIBLE_FROM:
            return _finished(asker)
        return _handed_back(asker.with_print_of(page))
    if page.attempt is Attempt.FARTHER:
        clear, before = (legible_alnum_count(one.rows) for one in (page, asker))
        is_better = clear >= max(_LEGIBLE_FROM, min(before + _LEGIBLE_FROM, _CLEARER * before))
        return asker.with_print_of(page) if is_better else asker
    if legible < _LEGIBLE_FROM and page.is_provisional:
        return page.retry(Attempt.THOROUGH)
    if legible < _LEGIBLE_FROM and not page.form and page.original.picture.size > _CLOSER_PIXELS:
        # Small, faint print can pass at a low resolution for larger print that runs another way.
        return page.retry(Attempt.CLOSER)
    is_thin_paper = _expected(page) is RECEIPT and page.attempt in (Attempt.FIRST, Attempt.THOROUGH)
    front = without_show_through(page.layout, page.rows) if is_thin_paper and page.layout else None
    if front is not None:
        return replace(page.retry(Attempt.FRONT_ONLY), original=Pyramid(front))
    return _finished(page)


def _finished(page: Page) -> Page:
    """Return the page, or a last attempt if a large printer's dots may have passed for print."""
    is_own = page.attempt in (Attempt.FIRST, Attempt.THOROUGH) and not page.form
    if is_own and _expected(page).is_slip and not page.may_be_empty:
        enough = max(2 * _LEGIBLE_FROM, _GARBLED * sum(len(row.text) for row in page.rows))
        if legible_alnum_count(page.rows) < enough:
            return page.retry(Attempt.FARTHER)
    return _handed_back(page)


def _handed_back(page: Page) -> Page:
    """Attach a look at a whole form to the page that asked for it. Other attempts replace it."""
    if page.attempt is Attempt.WHOLE_PAGE and page.previous:
        return replace(page.previous, whole_page=page)
    return page
