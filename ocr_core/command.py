"""Running a command so that users see a sentence and an exit code, never a traceback."""

import io
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ocr_core.errors import SlipreadError

NOT_CONFIRMED = 4
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def masked(text: object) -> str:
    """Return text without the control characters that a terminal would obey."""
    return _CONTROL.sub("?", str(text))


def is_debugging() -> bool:
    return bool(os.environ.get("SLIPREAD_DEBUG"))


def guarded(command: Callable[[], int]) -> int:
    # Pages are read in parallel, so threads inside numpy would only compete with each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return command()
    except SlipreadError as error:
        return _fail(str(error), error.exit_code)
    except KeyboardInterrupt:
        return _fail("interrupted. What was finished is kept; run it again to go on.", 130)
    except BrokenPipeError:  # as under `head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        cause = f"{error.filename or 'a file'}: {error.strerror or error}"
        return _fail(f"{cause}. Check the path, its permissions and the free space.", 2)
    except Exception as error:
        if is_debugging():
            traceback.print_exc()
        return _fail(f"{type(error).__name__}: {error}. Set SLIPREAD_DEBUG=1 to see where.", 1)


def _fail(message: str, code: int) -> int:
    print(f"slipread: {masked(message)}", file=sys.stderr)
    return code


@contextmanager
def errors_to(log: Path) -> Iterator[None]:
    """Redirect standard error, this process's and its children's, to a log."""
    sys.stderr.flush()
    kept = os.dup(2)
    with log.open("wb") as file:
        os.dup2(file.fileno(), 2)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(kept, 2)
        os.close(kept)
