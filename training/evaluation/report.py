"""Reports as HTML files that stand alone."""

import base64
import math
from pathlib import Path

from ocr_core.options import Options
from ocr_core.version import reader_version
from store.export.html import environment
from training.evaluation.figures import Metrics


def _nines(share: float) -> float:
    """Count nines (0.9 is 1, 0.999 is 3), which gives the sure end of an axis its room."""
    return -math.log10(max(1 - share, 1e-4))


def rendered(name: str, **values: object) -> str:
    pages = environment(Path(__file__).with_name("pages"))
    pages.filters["percent"] = lambda share, places=1: f"{share:.{places}%}"
    pages.filters["base64"] = lambda content: base64.b64encode(content).decode()
    pages.filters["nines"] = _nines
    return pages.get_template(name).render(values)


def report(
    figures: Metrics, subject: str, options: Options, problems: list[str], is_workspace: bool
) -> str:
    return rendered(
        "evaluation.html",
        figures=figures,
        subject=subject,
        version=reader_version(options),
        problems=problems,
        is_workspace=is_workspace,
        is_own_model=bool(options.model),
    )
