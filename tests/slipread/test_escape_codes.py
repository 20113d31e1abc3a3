import subprocess
import sys

import pytest

from tests.support import saved


@pytest.mark.parametrize("program", ["slipread", "ocr_core"])
def test_verify_prints_no_escape_code_of_a_files_name(tmp_path, program):
    scan = saved(tmp_path / "a\x1b]0;title\x07\x1b[31m\x9b.jpg", "junk")
    command = [sys.executable, "-m", program, "verify", scan, "--volume", "100"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 3
    assert "a?]0;title??[31m?.jpg" in done.stdout + done.stderr
    assert not {"\x1b", "\x07", "\x9b"} & set(done.stdout + done.stderr)
