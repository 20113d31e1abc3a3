"""The Teach page: the lines that the model is least sure of, to confirm or correct."""

import json
import unicodedata
from typing import Annotated

import numpy as np
from fastapi import APIRouter, HTTPException, Path, Request, Response

from ocr_core.drawing.canvas import encoded
from ocr_core.drawing.straight import line_picture
from ocr_core.load.pictures import PictureFile
from ocr_core.recognition.model_files import shipped
from review.desk import Planner, PostedForm, TheDesk, page, whole_number
from review.routes.pictures import original_of
from store.cases import labels

router = APIRouter(prefix="/label")
Index = Annotated[int, Path(ge=0, lt=2**31)]
_LINES_A_PAGE, _LONGEST = 10, 300
_AS_TYPED = str.maketrans("‘’´“”–—−μ×", "'''\"\"---µx")


@router.get("")
def lines(
    request: Request, desk: TheDesk, planner: Planner, source: str = "", skip: str = ""
) -> Response:
    """Offer new lines above the planner's latest, or with `skip`, only earlier ones."""
    skipped = whole_number(skip)
    with desk.workspace.ledger.reading() as ledger:
        offers = [] if skipped else labels.least_sure(ledger, _LINES_A_PAGE, source)
        saved = labels.labelled_by(ledger, planner, _LINES_A_PAGE + 1, skipped)
        values = {"offers": offers, "saved": saved[:_LINES_A_PAGE], "count": labels.count(ledger)}
    earlier = skipped + _LINES_A_PAGE if saved[_LINES_A_PAGE:] else 0
    return page(request, "label.html", source=source, skipped=skipped, earlier=earlier, **values)


@router.get("/{reading}/{position}")
def picture(desk: TheDesk, _: Planner, reading: Index, position: Index) -> Response:
    with desk.workspace.ledger.reading() as ledger:
        if not (found := labels.line_at(ledger, reading, position)):
            raise HTTPException(404)
    row, content = original_of(desk, found[0])
    with PictureFile(content, row.source) as file:
        scan = file.page(row.page, found[1].picture_size)
    crop = line_picture(scan, np.array(found[1].lines[position].box))
    return Response(encoded(crop, ".jpg"), media_type="image/jpeg")


@router.post("/{reading}/{position}")
def save(
    desk: TheDesk, planner: Planner, form: PostedForm, reading: Index, position: Index
) -> dict[str, str | int]:
    typed = unicodedata.normalize("NFC", str(form.get("text", ""))).translate(_AS_TYPED)
    text = " ".join(typed.split())
    alphabet = json.loads(shipped().contents["model.json"])["alphabet"]
    if strange := [character for character in text if character not in alphabet]:
        return {"error": f"The model has no '{strange[0]}'. Type the nearest, or clear the line."}
    if len(text) > _LONGEST:
        return {"error": f"A line has at most {_LONGEST} characters."}
    with desk.workspace.ledger.writing() as ledger:
        if not labels.save(ledger, reading, position, text, planner):
            raise HTTPException(404)
        return {"count": labels.count(ledger)}
