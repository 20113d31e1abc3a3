"""Versions: of the program, and of all that decides a reading."""

from functools import lru_cache

from ocr_core.options import Options
from ocr_core.recognition.model_files import shipped

VERSION = "0.2.0"


def version_of(model: str, templates: str) -> str:
    return f"{VERSION}/{model}/{templates}"


@lru_cache(16)
def reader_version(options: Options) -> str:
    """Return the versions of the program, the model and the templates, as one string."""
    from ocr_core.templates.catalogue import Catalogue

    return version_of((options.model or shipped()).version, Catalogue(options.templates).version)
