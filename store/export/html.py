"""Pages from Jinja templates. Every value in them is escaped."""

from decimal import Decimal
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined


def environment(*more_folders: Path) -> Environment:
    pages = Environment(
        loader=FileSystemLoader([*more_folders, Path(__file__).with_name("pages")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["figure"] = lambda number: "" if number is None else f"{Decimal(str(number)):,f}"
    return pages


def render(name: str, /, **values: object) -> str:
    """Render a page that stands alone as one file."""
    return environment().get_template(name).render(values)
