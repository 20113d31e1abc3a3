"""The functions that programs call."""

import os
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from pathlib import Path

from ocr_core.documents.ticket.verdict import Verdict, judge_pages
from ocr_core.errors import RefusedError, UsageError
from ocr_core.options import Options, Template
from ocr_core.reading import Kind, Reading
from ocr_core.recognition.model_files import ModelFiles
from ocr_core.values.locale import Locale

AnyPath = str | os.PathLike[str]


def read(
    picture: AnyPath | bytes,
    *,
    kind: str = "auto",
    locale: str | None = None,
    allow: str | None = None,
    templates: AnyPath | Iterable[AnyPath] = (),
    model: AnyPath | None = None,
) -> list[Reading]:
    """Return each document in a picture, PDF, archive or mail, or raise RefusedError."""
    from ocr_core.load.containers.unpacking import holds_nothing, is_container, unpack
    from ocr_core.load.files import read_bytes

    options = options_from(kind, locale, allow, templates, model)
    source = "<bytes>" if isinstance(picture, bytes) else os.fspath(picture)
    content = picture if isinstance(picture, bytes) else read_bytes(Path(picture), source)
    if not is_container(content):
        return _read_file(content, source, options)
    readings = []
    for member in unpack(content, source).members:
        try:
            if member.refusal:
                raise member.refusal
            readings += _read_file(member.content, member.source, options)
        except RefusedError as error:
            readings.append(Reading.refused(member.source, error.advice))
    if not readings:
        raise holds_nothing(source)
    return readings


def _read_file(content: bytes, source: str, options: Options) -> list[Reading]:
    from ocr_core.load.pictures import PictureFile
    from ocr_core.sequence import read_pages
    from ocr_core.workers.batch import pipeline_for, start_page

    pipeline = pipeline_for(options)
    with PictureFile(content, source) as file:
        return read_pages(pipeline, partial(start_page, pipeline, file, source), file.page_count)


def verify(
    picture: AnyPath | bytes,
    volume: Decimal | int | str,
    *,
    locale: str | None = None,
    templates: AnyPath | Iterable[AnyPath] = (),
    model: AnyPath | None = None,
) -> Verdict:
    """Whether the ticket confirms the volume that the driver entered."""
    from ocr_core.values.typed import typed_with_unit

    entered, unit = typed_with_unit(volume, locale)
    pages = read(picture, kind="ticket", locale=locale, templates=templates, model=model)
    return judge_pages(entered, pages, unit)


def options_from(
    kind: str,
    locale: str | None,
    allow: str | None,
    templates: AnyPath | Iterable[AnyPath],
    model: AnyPath | None,
) -> Options:
    kinds = ["auto", *Kind]
    if kind not in kinds:
        raise UsageError(kind, "this is not a kind of document", f"Use one of: {', '.join(kinds)}.")
    if allow is not None and kind != Kind.LINE:
        raise UsageError("--allow", "it limits the alphabet of one line", "Add --kind line.")
    locations = [templates] if isinstance(templates, str | os.PathLike) else templates
    own: tuple[Template, ...] = ()
    if locations:
        from ocr_core.documents.schema import load_templates  # slow to import

        own = load_templates(map(Path, locations))
    Locale.named(locale)
    files = ModelFiles.at(Path(model)) if model else None
    return Options(None if kind == "auto" else Kind(kind), locale, allow, own, model=files)
