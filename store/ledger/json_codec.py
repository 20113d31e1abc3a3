"""The ledger's JSON codec: pydantic's, since the standard library is slow at floats.

The standard library is the fallback for the stray surrogates of a file name that is not UTF-8.
"""

import json
from typing import Any

from pydantic_core import from_json, to_json


def dumps(value: object) -> str:
    try:
        return to_json(value).decode()
    except ValueError:
        return json.dumps(value)


def loads(text: str | bytes) -> Any:
    try:
        return from_json(text)
    except ValueError:
        return json.loads(text)
