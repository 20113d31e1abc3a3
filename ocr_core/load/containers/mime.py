"""The attachments of a mail in the internet's format, as in an .eml file."""

import base64
import codecs
import email
import mimetypes
import re
from collections.abc import Iterator
from contextlib import suppress
from email import errors, policy
from email.message import Message
from email.utils import parseaddr
from functools import partial

from ocr_core.load.containers.contents import Allowance, Contents, Entry, Fault, Headers
from ocr_core.load.text import decode

_HEADER_BYTES = 1 << 18
_LONGEST_HEADER = 2_000  # characters; parsing one takes time by the square of its length
_BEGINS_WITH_HEADER = re.compile(rb"(?:From [^\n]*\n)?[!-9;-~]+:")
_MAIL_HEADER = re.compile(rb"(?im)^(from|to|subject|date|received|message-id|mime-version):")
_MBOX_SEPARATOR = re.compile(rb"(?m)^From \S+ [^\n]*\d\d:\d\d[^\n]*\n(?=[!-9;-~]+:)")
_BLANK_LINE = re.compile(rb"\n\r?\n")
_BODIES = ("text/plain", "text/html", "text/enriched", "text/watch-html", "text/x-amp-html")
_CUTS = (errors.CloseBoundaryNotFoundDefect, errors.StartBoundaryNotFoundDefect)
_CUT_SHORT = Fault("the mail is cut short, so attachments may be missing", "Save it again.")


class _PlainHeaders(policy.Compat32):
    """Gives headers as unfolded text. The default policy parses each, which is ten times slower."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        return decode(value[:_LONGEST_HEADER].encode("utf-8", "surrogateescape")).replace("\n", "")


def _without_preamble(content: bytes) -> bytes:
    return content.removeprefix(codecs.BOM_UTF8).lstrip()


def is_mail(content: bytes) -> bool:
    headers = _BLANK_LINE.split(_without_preamble(content[:_HEADER_BYTES]), 1)[0]
    if not _BEGINS_WITH_HEADER.match(headers):
        return False
    return len({name.lower() for name in _MAIL_HEADER.findall(headers)}) >= 2


def contents_of(content: bytes, allowance: Allowance) -> Contents:
    content = _without_preamble(content)
    if _MBOX_SEPARATOR.match(content) and len(mails := _MBOX_SEPARATOR.split(content)[1:]) > 1:
        allowance.spend(len(mails))
        return Contents([Entry(f"{n}.eml", partial(bytes, m)) for n, m in enumerate(mails, 1)])
    # Before parsing, which is slow. A part and its end have a boundary each.
    allowance.check_members(content.count(b"\n--") // 2)
    return _contents(email.message_from_bytes(content, policy=_PlainHeaders()), allowance)


def _contents(mail: Message, allowance: Allowance) -> Contents:
    parts = list(_parts(mail))
    allowance.spend(len(parts))
    entries = [
        Entry(_name(part), partial(_read, part, allowance), _is_inline(part))
        for part in parts
        if part.get_content_maintype() != "multipart" and not _is_body(part)
    ]
    is_cut = any(isinstance(defect, _CUTS) for part in parts for defect in part.defects)
    headers = Headers(_sender(mail), _decoded(mail.get("Subject", "")))
    return Contents(entries, headers, _CUT_SHORT if is_cut else None)


def _parts(part: Message) -> Iterator[Message]:
    """Yield a mail's parts, but not those of a mail that is attached to it."""
    yield part
    if part.get_content_maintype() == "multipart" and part.is_multipart():
        for inner in part.get_payload():
            assert isinstance(inner, Message)
            yield from _parts(inner)


def _is_body(part: Message) -> bool:
    is_attached = part.get_filename() or part.get_content_disposition() == "attachment"
    return part.get_content_type() in _BODIES and not is_attached


def _is_inline(part: Message) -> bool:
    return "Content-ID" in part or part.get_content_disposition() == "inline"


def _name(part: Message) -> str:
    suffix = mimetypes.guess_extension(part.get_content_type()) or ""
    return _decoded(part.get_filename("")) or f"attachment{suffix}"


def _read(part: Message, allowance: Allowance) -> bytes | Contents:
    if not part.is_multipart():
        content = part.get_payload(decode=True)
        return content if isinstance(content, bytes) else b""
    attached = next(iter(part.get_payload()))
    assert isinstance(attached, Message)
    # The standard forbids this encoding of an attached mail, and some programs use it anyway.
    if str(part.get("Content-Transfer-Encoding")).lower() == "base64":
        return base64.b64decode(str(attached.get_payload()))
    return _contents(attached, allowance)


def _decoded(header: str) -> str:
    """Undo the encoding of words such as =?utf-8?q?M=C3=A4rz?=."""
    if "=?" in header:
        with suppress(Exception):  # a malformed header must not cost the attachments
            return str(policy.default.header_factory("Subject", header))
    return header


def _sender(mail: Message) -> str:
    address = parseaddr(written := mail.get("From", ""))[1]
    return address if "@" in address else _decoded(written)
