"""The check on a driver's device: one call, and no network."""

import hashlib
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timezone
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from ocr_core import durable
from ocr_core.arrays import Grey
from ocr_core.compat import StrEnum
from ocr_core.device import outbox
from ocr_core.device.update import Update
from ocr_core.documents.ticket.flaws import ADVICE, Flaw, flaw_of
from ocr_core.documents.ticket.verdict import Outcome, Verdict, judge_pages
from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.load.files import read_bytes
from ocr_core.network import LiteRtNetwork, Runtime
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind
from ocr_core.recognition.model import model_from
from ocr_core.recognition.model_files import ModelFiles, shipped
from ocr_core.values.codes import possible_ids
from ocr_core.values.typed import typed_with_unit
from ocr_core.version import version_of

AnyPath = str | os.PathLike[str]
Decoder = Callable[[bytes, str], Iterable[Grey]]  # a file's bytes and name, to its grey pages

_UPDATE = "current.update"


class Answer(StrEnum):
    CONFIRMED = "confirmed"
    DIFFERS = "differs"
    SCAN_AGAIN = "scan_again"


_ANSWERS = {
    Outcome.CONFIRMED: Answer.CONFIRMED,
    Outcome.MISMATCH: Answer.DIFFERS,
    Outcome.UNREADABLE: Answer.SCAN_AGAIN,
}


@dataclass(frozen=True)
class Result:
    answer: Answer
    message: str  # for the driver
    volume: Decimal | None  # what the ticket proves
    why: str | None  # to scan again: blurred, too_dark, cut_off or unclear
    verdict: Verdict

    def to_dict(self) -> dict[str, Any]:
        own = {"answer": self.answer.value, "why": self.why, "message": self.message}
        return self.verdict.to_dict() | own


def decode(content: bytes, name: str) -> Iterable[Grey]:
    from ocr_core.load.pictures import PictureFile  # an app with its own decoder needs no Pillow

    with PictureFile(content, name) as file:
        yield from map(file.page, range(1, file.page_count + 1))


class Device:
    """A ticket checker. `home` keeps its update; an app may bring its own runtime and decoder."""

    def __init__(
        self,
        home: AnyPath | None = None,
        runtime: Runtime = LiteRtNetwork,
        decoder: Decoder = decode,
    ) -> None:
        home = home or os.environ.get("SLIPREAD_HOME") or Path.home() / ".slipread"
        self._update, self._runtime, self._decoder = Path(home, _UPDATE), runtime, decoder
        self._loaded: Pipeline | None = None

    @property
    def _pipeline(self) -> Pipeline:
        if not self._loaded:
            update = Update(shipped().for_devices().contents, Options(Kind.TICKET))
            if self._update.exists():
                update = Update.unpacked(self._update.read_bytes(), str(self._update))
            self._loaded = self._pipeline_of(update)
        return self._loaded

    def _pipeline_of(self, update: Update) -> Pipeline:
        model = model_from(ModelFiles.of("the model", update.model), self._runtime)
        return Pipeline(update.options, model)

    @property
    def version(self) -> str:
        return version_of(self._pipeline.model.version, self._pipeline.catalogue.version)

    def install(self, update: AnyPath) -> None:
        """Put an update to use.

        If it does not load, raise RefusedError and keep the present one.
        """
        content = read_bytes(Path(update), name := os.fspath(update))
        unpacked = Update.unpacked(content, name)
        try:
            pipeline = self._pipeline_of(unpacked)
        except SlipreadError as error:
            raise RefusedError(name, error.cause, "Upgrade the device.") from error
        durable.write(self._update, content)
        self._loaded = pipeline

    def verify(
        self,
        picture: AnyPath | bytes,
        volume: Decimal | int | str,
        outbox: AnyPath | None = None,
        ticket_id: str | None = None,
    ) -> Result:
        """Check a volume against a ticket. `ticket_id` names a ticket that has no QR code."""
        pipeline, name = (
            self._pipeline,
            "<bytes>" if isinstance(picture, bytes) else os.fspath(picture),
        )
        entered, unit = typed_with_unit(volume, pipeline.options.locale)
        content = picture if isinstance(picture, bytes) else read_bytes(Path(picture), name)
        readings, flaws = [], []
        for number, page in enumerate(self._decoder(content, name), 1):
            for paper in pipeline.papers(pipeline.start(page, name, number)):
                readings.append(reading := paper.reading)
                flaws.append(flaw_of(page, reading) if reading.proved_volume is None else None)
        verdict = judge_pages(entered, readings, unit)
        proved = verdict.reading.proved_volume
        result = Result(_ANSWERS[verdict.outcome], verdict.message, proved, None, verdict)
        if result.answer is Answer.SCAN_AGAIN:
            flaw = flaws[readings.index(verdict.reading)]
            message = ADVICE[flaw] if flaw else verdict.message
            result = replace(result, message=message, volume=None, why=(flaw or Flaw.UNCLEAR).value)
        if outbox:
            self._keep(Path(outbox), content, result, ticket_id)
        return result

    def _keep(self, folder: Path, picture: bytes, result: Result, ticket_id: str | None) -> None:
        fields, sha256 = result.verdict.reading.fields, hashlib.sha256(picture).hexdigest()
        code, number = fields.get("ticket_id"), fields.get("ticket_number")
        if code and ticket_id not in possible_ids(code.value):
            ticket_id = code.value
        if not ticket_id and result.answer is not Answer.SCAN_AGAIN:
            is_sure = number and number.confidence >= self._pipeline.options.min_confidence
            ticket_id = number.value if number and is_sure else sha256[:16]
        when = datetime.now(timezone.utc).isoformat(timespec="microseconds")
        said = (result.answer.value, result.message, sha256, self.version)
        check = outbox.Check(when, result.verdict.entered, *said, result.verdict.entered_unit)
        outbox.keep(folder, ticket_id, picture, check)


_default = cache(Device)


def verify(
    picture: AnyPath | bytes,
    volume: Decimal | int | str,
    outbox: AnyPath | None = None,
    ticket_id: str | None = None,
) -> Result:
    """Check a volume against a ticket, on a default `Device` that stays loaded between calls."""
    return _default().verify(picture, volume, outbox, ticket_id)
