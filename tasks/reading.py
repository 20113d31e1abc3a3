"""One task a batch, with the four stages as its sub-tasks. Pixels stay in the reader process."""

from ocr_core.apart import Reader
from ocr_core.errors import UsageError
from ocr_core.reading import Reading
from ocr_core.version import reader_version
from store.backlog import Batch
from tasks import step


class Parcel:
    """Prefect holds on to every result until its flow ends. This one can be emptied."""

    def __init__(self, readings: list[Reading]) -> None:
        self._readings = readings

    def opened(self) -> list[Reading]:
        readings, self._readings = self._readings, []
        return readings


@step
def deskew(reader: Reader) -> None:
    reader.ask("apply", "deskew")


@step
def segment(reader: Reader) -> None:
    reader.ask("apply", "segment")


@step
def classify(reader: Reader) -> None:
    reader.ask("apply", "classify")


@step
def template(reader: Reader) -> None:
    reader.ask("apply", "template")


def _as_tasks(reader: Reader) -> None:
    for stage in (deskew, segment, classify, template):
        stage(reader)


@step
def read_batch(batch: Batch, version: str) -> Parcel:
    if (own := reader_version(batch.options)) != version:
        cause = f"it has slipread {own}, and the flow has {version}"
        raise UsageError("a worker", cause, "Install the same version everywhere.")
    return Parcel(batch.read(_as_tasks))
