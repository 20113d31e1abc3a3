import json
import subprocess
import sys
from dataclasses import replace

import cv2
import numpy as np
import pytest

from ocr_core.device import Device, verify
from ocr_core.device.outbox import Record
from ocr_core.device.update import Update
from ocr_core.errors import RefusedError
from ocr_core.network import LiteRtNetwork
from tests.store.steps import ingest
from tests.support import encoded, results, saved, slipread, ticket
from training.synth.chance import Chance
from training.synth.receipts import printed

DRAWN = ticket(1, turn=0)
PICTURE = encoded(DRAWN.picture, format="JPEG", quality=90)


def test_the_command_answers_with_exit_codes(tmp_path):
    def run(image, volume):
        command = [sys.executable, "-m", "ocr_core", "verify", image, "--json", "--volume", volume]
        return subprocess.run(list(map(str, command)), capture_output=True, text=True)

    image = saved(tmp_path / "t.jpg", PICTURE)
    right, wrong = run(image, DRAWN.volume), run(image, DRAWN.volume + 9)
    assert (right.returncode, json.loads(right.stdout)["answer"]) == (0, "confirmed")
    assert (wrong.returncode, json.loads(wrong.stdout)["answer"]) == (4, "differs")
    assert f"{DRAWN.volume:,f}" in json.loads(wrong.stdout)["message"]
    assert run(image, "many").returncode == 2
    assert run(saved(tmp_path / "bad.jpg", "junk"), 5).returncode == 3


@pytest.mark.parametrize(
    ("why", "spoil"),
    [
        ("blurred", lambda picture: cv2.GaussianBlur(picture, (0, 0), 5)),
        ("too_dark", lambda picture: picture // 200),
        ("cut_off", lambda picture: picture[:, :520]),
    ],
)
def test_scan_again_says_why(why, spoil):
    result = verify(encoded(spoil(DRAWN.picture)), DRAWN.volume)
    assert (result.answer, result.why, result.volume) == ("scan_again", why, None)


def test_an_app_can_bring_its_own_runtime_and_decoder(tmp_path):
    loaded = []

    def runtime(content):
        loaded.append(content[4:8])
        return LiteRtNetwork(content)

    def decoder(content, name):
        return [np.frombuffer(content, np.uint8).reshape(DRAWN.picture.shape)]

    result = Device(tmp_path, runtime, decoder).verify(DRAWN.picture.tobytes(), DRAWN.volume)
    assert (result.answer, loaded) == ("confirmed", [b"TFL3"] * 2)


def test_the_back_office_takes_ticket_and_entry_from_an_outbox_once(tmp_path, workspace):
    outbox = tmp_path / "outbox"
    verify(encoded(DRAWN.picture // 200), DRAWN.volume, outbox)
    verify(PICTURE, DRAWN.volume + 9, outbox)
    [path] = outbox.glob("*.check.json")
    early_copy = saved(tmp_path / "early" / path.name, path.read_bytes())
    verify(encoded(DRAWN.picture), DRAWN.volume, outbox)
    checks = Record.parsed(path.read_bytes(), "").checks
    assert [(c.entered_volume, c.answer) for c in checks] == [
        (DRAWN.volume + 9, "differs"),
        (DRAWN.volume, "confirmed"),
    ]
    assert checks[0].reader_version == Device().version
    for place in (outbox, early_copy, outbox):
        ingest(workspace, place)
        assert results(workspace, "reconciliation", "ticket_id, outcome") == [
            (DRAWN.delivery.ticket_id, "confirmed")
        ]
    assert results(workspace, "documents", "count(*)") == [(1,)]


def test_the_back_office_does_not_trust_the_devices_verdict(tmp_path, workspace):
    verify(PICTURE, DRAWN.volume + 9, tmp_path / "outbox")
    [path] = (tmp_path / "outbox").glob("*.check.json")
    path.write_text(path.read_text().replace("differs", "confirmed"))
    ingest(workspace, path.parent)
    assert results(workspace, "reconciliation", "outcome") == [("mismatch",)]


def test_a_power_cut_leaves_the_earlier_record_whole(tmp_path, monkeypatch):
    verify(PICTURE, 1, tmp_path / "outbox")
    [path] = (tmp_path / "outbox").glob("*.check.json")
    before = path.read_bytes()
    monkeypatch.setattr("os.fsync", lambda _: sys.exit())
    with pytest.raises(SystemExit):
        verify(PICTURE, 2, tmp_path / "outbox")
    assert path.read_bytes() == before


def test_an_update_brings_a_template_and_a_damaged_one_leaves_it(tmp_path, workspace):
    picture = encoded(printed(Chance("a"), [("Product", "Diesel"), ("Kiadott menny", "1902")]))
    saved(workspace.settings_file, "")
    saved(workspace.templates / "mine.toml", '[meter]\nvolume = "Kiadott menny"')
    update, device = tmp_path / "update", Device()
    slipread("pack", "--workspace", workspace.folder, "-o", update)
    assert device.verify(picture, 1902).answer == "scan_again"
    device.install(update)
    whole = update.read_bytes()
    packed = Update.unpacked(whole, "")
    unloadable = replace(packed, model=packed.model | {"reader.tflite": b"junk"}).packed()
    for damaged in (whole[:-1], whole[:900] + b"x" + whole[901:], b"", unloadable):
        with pytest.raises(RefusedError):
            device.install(saved(update, damaged))
    assert Device().verify(picture, 1902).answer == "confirmed"


def test_a_volume_in_gallons_does_not_confirm_litres(tmp_path):
    picture = encoded(printed(Chance("a"), [("Product", "Diesel"), ("Volume", "1902 L")]))
    assert verify(picture, "1902 litres").answer == "confirmed"
    assert verify(picture, "1902 gal").answer == "differs"
    slipread("verify", saved(tmp_path / "t.png", picture), "--volume", "1902 gal", code=4)
