"""The members of a ZIP archive."""

import io
import zipfile
from contextlib import suppress
from functools import partial

from ocr_core.load.containers.contents import MAX_MEMBERS, Allowance, Contents, Entry, Fault
from ocr_core.load.files import ZIP

_EMPTY, _SPLIT, _DIRECTORY_ENTRY = b"PK\x05\x06", b"PK\x07\x08", b"PK\x01\x02"
_IS_ENCRYPTED, _HAS_UTF8_NAME = 0x1, 0x800
_OFFICE_MARKS = {"[Content_Types].xml", "mimetype"}
# Python unpacks the other methods with no bound on the memory that they take.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED = Fault("it is encrypted", "Pack it again without the password.")
_UNUSUAL = Fault("it is packed by an unusual method", "Pack it again with Deflate, or unpack it.")


def is_archive(content: bytes) -> bool:
    """Whether it is a ZIP, whole or not, other than a word processor's or a spreadsheet's file."""
    if not content.startswith((ZIP, _EMPTY, _SPLIT)):
        return False
    if content.count(_DIRECTORY_ENTRY) <= MAX_MEMBERS:
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _OFFICE_MARKS.isdisjoint(archive.namelist())
    return True


def contents_of(content: bytes, allowance: Allowance) -> Contents:
    allowance.check_members(content.count(_DIRECTORY_ENTRY))  # before the directory is parsed
    archive = zipfile.ZipFile(io.BytesIO(content))
    listed = archive.infolist()
    allowance.spend(len(listed), sum(info.file_size for info in listed))
    packed = [info for info in listed if not info.filename.endswith(("/", "\\"))]
    if packed and all(info.flag_bits & _IS_ENCRYPTED for info in packed):
        return Contents([], fault=_ENCRYPTED)
    return Contents([Entry(_name(info), partial(_read, archive, info)) for info in packed])


def _name(info: zipfile.ZipInfo) -> str:
    if not info.flag_bits & _HAS_UTF8_NAME:
        with suppress(UnicodeError):  # many programs write UTF-8 and do not say so
            return info.filename.encode("cp437").decode()
    return info.filename


def _read(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes | Fault:
    if info.flag_bits & _IS_ENCRYPTED:
        return _ENCRYPTED
    if info.compress_type not in _METHODS:
        return _UNUSUAL
    with archive.open(info) as member:
        return member.read(info.file_size + 1)  # a size that lies then fails the checksum
