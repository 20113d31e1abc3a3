"""Reading a statement. Its content decides the format."""

import re

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from schemas.statements.camt import is_xml, read_camt
from schemas.statements.headings import Aliases
from schemas.statements.payments import Statement
from schemas.statements.table import read_table


def read_statement(content: bytes, name: str, aliases: Aliases, locale: Locale) -> Statement:
    """Raises `RefusedError` for a file of which no row can be trusted."""
    if content.startswith(b"%PDF"):
        remedy = "Export the statement from the bank as CSV, xlsx or camt.053."
        raise RefusedError(name, "a statement is not read from a PDF", remedy)
    if is_xml(content):
        if re.search(rb"(?i)<table\b", content):  # some banks call such a page .xls
            remedy = "Open it in a spreadsheet, and save it as xlsx or CSV."
            raise RefusedError(name, "it is a web page or an old XML workbook", remedy)
        return read_camt(content, name)
    return read_table(content, name, aliases, locale)
