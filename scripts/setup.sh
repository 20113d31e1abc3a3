# Sourced by the other scripts: makes .venv and installs slipread there, with the extras in $1.
cd "$(dirname "${BASH_SOURCE[0]}")/.."
if [ ! -x .venv/bin/pip ]; then
  for python in python3 python3.13 python3.12 python3.11 ""; do
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
  done
  if [ -z "$python" ] || ! "$python" -m venv .venv; then
    echo "slipread needs Python 3.11 or later, with venv (on Debian: apt install python3-venv)." >&2
    exit 2
  fi
fi
installed=".venv/installed-${1:-plain}"
if ! cmp -s pyproject.toml "$installed"; then
  echo "Installing into .venv. This takes a few minutes, once." >&2
  .venv/bin/pip install --quiet --disable-pip-version-check --editable ".${1:+[$1]}"
  .venv/bin/python -m compileall -q flows ocr_core review schemas slipread store tasks
  cp pyproject.toml "$installed"
fi
export PATH="$PWD/.venv/bin:$PATH"
