import os
import re
import subprocess
import sys

from tests.support import ROOT

_END = "--- end of a step ---"


def steps():
    """Each command of the page, with the lines that it is said to print."""
    page = (ROOT / "docs/month-end.md").read_text("utf-8")
    blocks = "".join(re.findall(r"^```console\n(.*?)^```", page, re.S | re.M))
    for step in re.split(r"^\$ ", blocks, flags=re.M)[1:]:
        first, *lines = step.splitlines()
        more = [line.removeprefix("> ") for line in lines if line.startswith("> ")]
        yield "\n".join([first, *more]), lines[len(more) :]


def test_the_page_runs_as_it_stands(tmp_path, prefect):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    tools = f'python() {{ "{sys.executable}" "$@"; }}; slipread() {{ python -m slipread "$@"; }}'
    script = "\n".join(
        [tools, *(f"{{ {command}\n}} || exit\necho {_END}" for command, _ in steps())]
    )
    here = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        ["bash", "-c", script], cwd=tmp_path, env=here, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    *outputs, _ = done.stdout.split(_END)
    assert len(outputs) >= 10
    for (command, said), output in zip(steps(), outputs, strict=True):
        printed = [" ".join(line.split()) for line in output.splitlines()]
        for line in said:
            pattern = re.escape(line).replace(re.escape("..."), ".*")
            assert any(re.match(pattern, one) for one in printed), f"{command}\n{output}"
