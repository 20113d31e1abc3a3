"""`slipread replica`: a clean copy beside the original, or a searchable PDF."""

from argparse import Namespace
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ocr_core.drawing import canvas
from ocr_core.drawing.replica import replica, type_size
from ocr_core.drawing.searchable import searchable_pdf
from ocr_core.drawing.straight import Straight
from ocr_core.errors import UsageError
from ocr_core.load.files import read_bytes
from ocr_core.load.pictures import PictureFile
from ocr_core.reading import Status
from ocr_core.workers.batch import pipeline_for
from slipread.api import options_from
from slipread.terminal import console, say
from store.export.html import render

StraightPages = list[tuple[Straight, bytes]]  # each with its picture as a JPEG


def run(arguments: Namespace) -> int:
    output, image = arguments.output, Path(arguments.image)
    suffix = output.suffix.lower()
    if suffix not in _WRITERS:
        raise UsageError(str(output), "this kind cannot be written", "Use .png, .html or .pdf.")
    if output.exists() and image.exists() and output.samefile(image):
        raise UsageError(str(output), "this is the original", "Name another file.")
    pipeline = pipeline_for(
        options_from(arguments.kind, arguments.locale, None, arguments.templates, arguments.model)
    )
    pages, fronts = [], []
    with PictureFile(read_bytes(image, arguments.image), arguments.image) as file:
        for number in range(1, file.page_count + 1):
            picture = file.page(number)
            for paper in pipeline.papers(pipeline.start(picture, arguments.image, number)):
                page = Straight(paper.reading, whole=suffix == ".pdf" and not paper.reading.part)
                pages.append((page, canvas.encoded(page.picture(picture), ".jpg")))
                fronts += pages[-1:] * (paper.reading.status is not Status.SKIPPED)
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_bytes(_WRITERS[suffix](pages if suffix == ".pdf" else fronts or pages, image.name))
    say(console(), f"Written: {output}")
    return 0


def _png(pages: StraightPages, _: str) -> bytes:
    sheets = [
        canvas.side_by_side({"Original": canvas.decoded(jpeg), "Replica": replica(page)})
        for page, jpeg in pages
    ]
    widest = max(sheet.shape[1] for sheet in sheets)
    padded = [np.hstack([s, canvas.blank(widest - s.shape[1], len(s))]) for s in sheets]
    return canvas.encoded(np.vstack(padded), ".png")


def _html(pages: StraightPages, name: str) -> bytes:
    shown = [(page, b64encode(jpeg).decode()) for page, jpeg in pages]
    html = render("replica.html", name=name, pages=shown, colours=canvas.COLOURS, size=type_size)
    return html.encode(errors="replace")


_WRITERS: dict[str, Callable[[StraightPages, str], bytes]] = {
    ".png": _png,
    ".html": _html,
    ".pdf": lambda pages, _: searchable_pdf(pages),
}
