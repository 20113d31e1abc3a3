"""`slipread read --explain`: each page's reading, and a picture of its stages."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from ocr_core.drawing.canvas import encoded
from ocr_core.drawing.stages import stages
from ocr_core.options import Options
from ocr_core.reading import Reading
from ocr_core.stage import Stage
from ocr_core.workers.batch import LoadedBatch, pipeline_for
from ocr_core.workers.job import Job
from ocr_core.workers.process import dedicate


def explained(
    work: list[Job | Reading], options: Options, folder: Path
) -> Iterator[tuple[Reading, Path | None]]:
    dedicate()
    pipeline, drawn = pipeline_for(options), set[Path]()
    for unit in work:
        if isinstance(unit, Reading):
            yield unit, None
            continue
        batch = LoadedBatch(pipeline, [unit]).advance(Stage.TEMPLATE)
        papers = {(one.reading.page, one.reading.part): one for one in batch.papers()}
        for reading in batch.readings():
            if not (paper := papers.get((reading.page, reading.part))):
                yield reading, None
                continue
            # Files of one name may lie in several folders.
            stem = f"{unit.path.stem[:60]}-page-{reading.page}" + f"-part-{reading.part}" * bool(
                reading.part
            )
            paths = (folder / f"{stem}{f'-{n}' * (n > 1)}.png" for n in count(1))
            drawn.add(path := next(path for path in paths if path not in drawn))
            folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(encoded(stages(paper.page, paper.on_own_picture(reading)), ".png"))
            yield reading, path
