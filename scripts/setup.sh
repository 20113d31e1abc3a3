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
extras=$(tr , ' ' <<<"plain,${1:-}")
if ! (for extra in $extras; do cmp -s pyproject.toml ".venv/installed-$extra" || exit 1; done); then
  echo "Installing into .venv. This takes a few minutes, once." >&2
  .venv/bin/pip install --quiet --disable-pip-version-check --no-compile --editable ".${1:+[$1]}"
  # On all cores and without the libraries' tests, unlike pip. Some ship files that do not compile.
  .venv/bin/python -W ignore -m compileall -qq -j 0 -x '/tests?/' \
    .venv/lib flows ocr_core review schemas slipread store tasks training || true
  for extra in $extras; do cp pyproject.toml ".venv/installed-$extra"; done
fi
export PATH="$PWD/.venv/bin:$PATH"
