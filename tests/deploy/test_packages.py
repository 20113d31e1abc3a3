"""The wheels, used away from the checkout."""

import os
import subprocess
import sys
import zipfile

from tests.support import ROOT, encoded, saved, ticket


def unpacked(project, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=project, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    assert wheel.stat().st_size < 10_000_000
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    return tmp_path / "site"


def test_the_wheel_has_every_file_of_every_package(tmp_path):
    site = unpacked(ROOT, tmp_path)
    packages = [path.name for path in site.iterdir() if path.suffix != ".dist-info"]
    assert {"slipread", "review", "ocr_core"} <= set(packages)
    for package in packages:
        for path in (ROOT / package).rglob("*.*"):
            assert path.suffix == ".pyc" or (site / path.relative_to(ROOT)).exists()


def test_the_devices_wheel_checks_a_ticket_with_nothing_of_the_back_office(tmp_path):
    site, drawn = unpacked(ROOT / "deploy" / "device", tmp_path), ticket(1)
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["ocr_core"]
    script = f"""import sys
for name in "prefect tensorflow pyarrow pydantic boto3 sqlalchemy rich store schemas".split():
    sys.modules[name] = None
from ocr_core import device
print(device.__file__, device.verify("t.png", "{drawn.volume}").answer)"""
    saved(tmp_path / "t.png", encoded(drawn.picture))
    how = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}, "text": True}
    printed = subprocess.check_output([sys.executable, "-c", script], **how)
    assert printed.split() == [str(site / "ocr_core" / "device" / "__init__.py"), "confirmed"]
