"""The systemd unit's sandbox, by the rules of systemd.exec(5)."""

from pathlib import PurePosixPath

import pytest

from tests.support import ROOT

_READ_ONLY = {
    ("ProtectSystem", "strict"): ["/"],
    ("ProtectSystem", "full"): ["/usr", "/boot", "/efi", "/etc"],
    ("ProtectHome", "yes"): ["/home", "/root"],
    ("ProtectHome", "read-only"): ["/home", "/root"],
}


@pytest.mark.parametrize(
    ("place", "may_write"),
    [
        ("/srv/archive/originals", True),
        ("/mnt/nas/results", True),
        ("/home/invoicing/in", True),
        ("/opt/slipread/bin/slipread", False),
        ("/etc/slipread.env", False),
    ],
)
def test_storage_may_be_elsewhere_and_the_program_is_read_only(place, may_write):
    closed = []
    for line in (ROOT / "deploy" / "slipread.service").read_text().splitlines():
        key, _, value = line.partition("=")
        closed += value.split() if key == "ReadOnlyPaths" else _READ_ONLY.get((key, value), [])
    assert any(PurePosixPath(place).is_relative_to(path) for path in closed) != may_write
