"""Whether a page that has been read may be upside down."""

import cv2

from ocr_core.layout.segment import Layout
from ocr_core.recognition import strips
from ocr_core.recognition.crops import read_crops
from ocr_core.recognition.ctc import best_paths
from ocr_core.recognition.recogniser import Effort, Recogniser
from ocr_core.recognition.row import Row

_ILLEGIBLE, _PLAINLY_UPRIGHT = 0.25, 0.8  # shares of the print that read well
_SAMPLED = 4  # segments
_LEAD = 10  # sure characters by which the first segment alone may settle the way up


def may_be_upside_down(
    rows: list[Row], layout: Layout, recogniser: Recogniser, effort: Effort
) -> bool:
    share = _legible_share(rows, layout)
    is_unsure = not layout.page.sure_of_direction or share < _PLAINLY_UPRIGHT
    return share < _ILLEGIBLE or (is_unsure and _reads_better_turned(rows, recogniser, effort))


def _legible_share(rows: list[Row], layout: Layout) -> float:
    read = sum(
        sum(segment.length for segment in row.segments) * row.legible_count / len(row.text)
        for row in rows
    )
    return float(read / max(1.0, sum(segment.length for row in layout.rows for segment in row)))


def _reads_better_turned(rows: list[Row], recogniser: Recogniser, effort: Effort) -> bool:
    """Compare the few longest segments both ways up, which is far cheaper than the whole page."""
    segments = sorted((s for row in rows for s in row.segments), key=lambda s: -s.length / s.height)
    (network, stretch), page = recogniser.first_network(effort), rows[0].page
    upright = turned = 0.0
    for some in (segments[:1], segments[1:_SAMPLED]):
        crops = [strips.cut(page.original, one.moved(page.inverse), stretch) for one in some]
        ways = [way for crop in crops for way in (crop, cv2.rotate(crop, cv2.ROTATE_180))]
        sure = [(path.certainties**4).sum() for path in best_paths(read_crops(ways, network))]
        upright, turned = upright + sum(sure[::2]), turned + sum(sure[1::2])
        if upright > 2 * turned + _LEAD:
            break
    return bool(turned > 0.9 * upright)
