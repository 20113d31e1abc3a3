import json

import cv2
import numpy as np
import pytest

from tests.support import encoded, receipt, saved, slipread


@pytest.fixture
def folder(tmp_path):
    """Two receipts, of which the second is labelled wrongly on purpose."""
    labels = []
    for seed, total in ((0, receipt(0).total), (1, "<b>9999.99</b>")):
        saved(tmp_path / "set" / "images" / f"{seed}.png", encoded(receipt(seed).picture))
        labels.append(json.dumps({"image": f"images/{seed}.png", "fields": {"total": str(total)}}))
    saved(tmp_path / "set" / "options", "--locale de_DE\r\n")
    return saved(tmp_path / "set" / "labels.jsonl", "\ufeff" + "\r\n".join(labels)).parent


def test_a_labelled_folder_gives_figures_and_pictures_of_misses(folder):
    done = slipread("evaluate", folder, "--json", "-o", "report.html", cwd=folder.parent)
    assert json.loads(done.stdout)["fields"]["accuracy"] == 0.5
    report = (folder.parent / "report.html").read_text("utf-8")
    assert "&lt;b&gt;9999.99" in report
    assert report.count("data:image/jpeg") == 1


def test_bad_labels_are_named_and_the_rest_measured(folder):
    with (folder / "labels.jsonl").open("a") as labels:
        labels.write('\n{"image": \n{"image": "images/lost.png", "text": "a"}\n')
    done = slipread("evaluate", folder, "--json", cwd=folder.parent, code=3)
    assert "labels.jsonl, line 3" in done.stderr
    assert "lost.png" in done.stderr
    assert json.loads(done.stdout)["fields"]["accuracy"] == 0.5


def test_boxes_fit_a_picture_that_is_read_at_a_smaller_size(tmp_path):
    sheet = np.full((6000, 6000), 245, np.uint8)
    cv2.putText(sheet, "TOTAL 1234", (3000, 4000), cv2.FONT_HERSHEY_SIMPLEX, 6, 0, 12)
    left, top, wide, tall = cv2.boundingRect((sheet < 128).astype(np.uint8))
    quad = [left, top, left + wide, top, left + wide, top + tall, left, top + tall]
    saved(tmp_path / "a.jpg", encoded(sheet, format="JPEG"))
    label = {"image": "a.jpg", "boxes": [{"text": "TOTAL 1234", "quad": quad}]}
    saved(tmp_path / "labels.jsonl", json.dumps(label))
    done = slipread("evaluate", tmp_path, "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["characters"]["accuracy"] == 1
