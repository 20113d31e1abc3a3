"""The attachments of an Outlook .msg file, whose format is Microsoft's [MS-OXMSG]."""

import io
import re
from functools import partial
from typing import Any

from ocr_core.load.containers.contents import Allowance, Contents, Entry, Fault, Headers
from ocr_core.load.text import decode

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_PROPERTY, _ATTACHMENT = "__substg1.0_", "__attach_version1.0_"
_UNICODE, _ANSI = "001F", "001E"
# Properties by their ids, the better one first.
_SUBJECT, _CONTENT_ID = ("0037",), ("3712",)
_SENDER_ADDRESSES, _SENDER_NAMES = ("5D02", "5D01", "0065", "0C1F"), ("0042", "0C1A")
_FILE_NAMES = ("3707", "3704", "3001")
_DATA, _ATTACHED_MAIL = f"{_PROPERTY}37010102", f"{_PROPERTY}3701000D"
_LINKED = Fault("the mail has only a link to it", "Download it, and give slipread the file.")

Place = tuple[str, ...]  # of a storage or a stream within the file


def is_outlook_mail(content: bytes) -> bool:
    return content.startswith(_COMPOUND_FILE) and _PROPERTY.encode("utf-16-le") in content


def contents_of(content: bytes, allowance: Allowance) -> Contents:
    allowance.check_members(content.count(_ATTACHMENT.encode("utf-16-le")))
    return _MailFile(content, allowance).contents(())


class _MailFile:
    def __init__(self, content: bytes, allowance: Allowance) -> None:
        import olefile  # a device has no need of it

        self._file: Any = olefile.OleFileIO(io.BytesIO(content))
        self._allowance, self._size = allowance, len(content)
        self._storages = [tuple(one) for one in self._file.listdir(streams=False, storages=True)]

    def contents(self, mail: Place) -> Contents:
        attachments = sorted(
            one for one in self._storages if one[:-1] == mail and one[-1].startswith(_ATTACHMENT)
        )
        self._allowance.spend(len(attachments))
        entries = [
            Entry(
                self._text(place, _FILE_NAMES) or "attachment",
                partial(self._attached, place),
                is_inline=bool(self._text(place, _CONTENT_ID)),
            )
            for place in attachments
        ]
        # Within Exchange, an address may be a directory's name for the sender.
        addresses = (self._text(mail, (one,)) or "" for one in _SENDER_ADDRESSES)
        sender = next((one for one in addresses if re.fullmatch(r"[^\s/]+@\S+", one)), None)
        sender = sender or self._text(mail, _SENDER_NAMES)
        return Contents(entries, Headers(sender, self._text(mail, _SUBJECT)))

    def _attached(self, place: Place) -> bytes | Contents | Fault:
        if (*place, _ATTACHED_MAIL) in self._storages:
            return self.contents((*place, _ATTACHED_MAIL))
        content = self._stream((*place, _DATA))
        return _LINKED if content is None else content

    def _stream(self, place: Place) -> bytes | None:
        if not self._file.exists(list(place)):
            return None
        if (size := self._file.get_size(list(place))) > self._size:
            raise OSError("a part is larger than the file")
        self._allowance.spend(0, size)  # streams can overlap
        if len(content := bytes(self._file.openstream(list(place)).read())) < size:
            raise OSError("a part is incomplete")
        return content

    def _text(self, owner: Place, ids: tuple[str, ...]) -> str | None:
        for one in ids:
            if wide := self._stream((*owner, f"{_PROPERTY}{one}{_UNICODE}")):
                return wide.decode("utf-16-le", "replace").rstrip("\0")
            if narrow := self._stream((*owner, f"{_PROPERTY}{one}{_ANSI}")):
                return decode(narrow.rstrip(b"\0"))
        return None
