"""Pages that stand alone as one file. Every value in them is escaped."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

_pages = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("pages")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_pages.filters["figure"] = lambda number: "" if number is None else f"{number:,f}"


def render(name: str, **values: object) -> str:
    return _pages.get_template(name).render(values)
