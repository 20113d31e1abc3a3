"""The benchmark's page in the docs, and its plot."""

from dataclasses import dataclass
from pathlib import Path

from bench.peers.engines import Run

_COLOURS = {"slipread": "#2557c4", "Tesseract": "#c98a12", "RapidOCR": "#7b8494"}
_METHOD = """# The benchmark

`python -m bench.peers DATA` writes this page. Each engine reads the same pictures in one process on
one thread, and its start counts. A PDF's first page is given to all as a PNG. slipread's time is
the mean of a run before Tesseract's and one after.
Its lead [depends on the processor](measurements.md).

![Accuracy, processor time and memory of the three engines](benchmark.svg)

| Set | Engine | Text | Fields | CPU s a page | Times ours | Peak MB |
|---|---|---|---|---|---|---|
{rows}

- **Text**: word F1 counts whole words in any order and case. Characters is one less the edit
  distance to each printed line, without spaces or leader dots.
- **Fields**: ours must be extracted exactly. A peer's counts if it stands anywhere in its text.
- **Tesseract** 5.3 has the set's language, no search for inverted print, and whichever of `--psm`
  4, 6 and 11 reads every third page best.
- **RapidOCR** 3.10 has its PP-OCRv6 models, and no test for upside-down lines.
- Every second page of `german-scans` and the American sets is taken, every fifth of `wild-photos`,
  and every third of the tickets, which are simulated.
- slipread was trained on other shops of the same collections as `sroie`, `cord-photos` and the
  American sets, on other scans of the collection of `german-scans`, and on simulated tickets.
"""


@dataclass(frozen=True)
class Result:
    run: Run
    figures: dict[str, float]

    @property
    def main(self) -> float:
        return next(iter(self.figures.values()))


def _row(title: str, result: Result, ours: Result) -> str:
    text, fields = (
        ", ".join(f"{name} {share:.3f}" for name, share in result.figures.items() if (name in of))
        for of in (("word F1", "characters"), ("total", "volume", "date"))
    )
    run = result.run
    costs = f"{run.seconds:.2f} | {run.seconds / ours.run.seconds:.1f} | {run.megabytes:.0f}"
    return f"| {title if result is ours else ''} | {run.engine} | {text} | {fields} | {costs} |"


def _plot(sets: dict[str, list[Result]]) -> str:
    panels = (
        ("Accuracy", "{:.2f}", lambda result: result.main),
        ("CPU seconds a page", "{:.2f}", lambda result: result.run.seconds),
        ("Peak memory, MB", "{:.0f}", lambda result: result.run.megabytes),
    )
    shapes = []
    for column, (title, written, value) in enumerate(panels):
        left = 190 + 220 * column
        longest = max(value(result) for results in sets.values() for result in results)
        shapes.append(f'<text x="{left}" y="22" font-weight="bold">{title}</text>')
        for group, (name, results) in enumerate(sets.items()):
            top = 38 + 68 * group
            for place, (result, engine) in enumerate(zip(results, _COLOURS, strict=True)):
                y, width = top + 17 * place, 165 * value(result) / longest
                bar = f'x="{left}" y="{y}" width="{width:.1f}" height="13"'
                said = written.format(value(result))
                shapes.append(f'<rect {bar} fill="{_COLOURS[engine]}"/>')
                shapes.append(f'<text x="{left + width + 5:.1f}" y="{y + 11}">{said}</text>')
                if not column:
                    shapes.append(f'<text x="183" y="{y + 11}" text-anchor="end">{engine}</text>')
            if not column:
                measure = next(iter(results[0].figures))
                shapes.append(f'<text x="12" y="{top + 11}" font-weight="bold">{name}</text>')
                shapes.append(f'<text x="12" y="{top + 28}">{measure}</text>')
    frame = f'viewBox="0 0 850 {34 + 68 * len(sets)}" font-family="sans-serif" font-size="12"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {frame} fill="#222a36">'
    return "\n".join([head, '<rect width="100%" height="100%" fill="white"/>', *shapes, "</svg>\n"])


def write(sets: dict[str, list[Result]], folder: Path) -> str:
    rows = "\n".join(
        _row(f"`{name}`, {len(result.run.texts)}", result, results[0])
        for name, results in sets.items()
        for result in results
    )
    (folder / "benchmark.md").write_text(_METHOD.format(rows=rows), "utf-8")
    (folder / "benchmark.svg").write_text(_plot(sets), "utf-8")
    return rows
