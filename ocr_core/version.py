"""Versions: of the program, and of all that decides a reading."""

from ocr_core.options import Options

VERSION = "0.1.0"


def reader_version(options: Options) -> str:
    """The program, the model and the templates. Loading the last refuses a faulty one."""
    from ocr_core.templates.catalogue import Catalogue
    from ocr_core.vision.model import model_version

    return f"{VERSION}/{model_version()}/{Catalogue(options.templates).version}"
