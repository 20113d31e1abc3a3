import base64
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.errors import RefusedError
from ocr_core.load.containers.on_disk import opened
from ocr_core.load.containers.unpacking import is_container, unpack
from tests.mails import mail, outlook_mail, zipped
from tests.support import encoded, saved


def picture(width=600, height=900, shade=200):
    return encoded(np.full((height, width), shade, np.uint8))


A, B = picture(), picture(shade=201)
PDF = encoded(np.zeros((9, 9), np.uint8), format="PDF")
LOGO, BANNER, ICON = picture(400, 400), picture(1200, 200), picture(32, 32)


def members(content):
    assert is_container(content)
    return {one.source: one.refusal or one.content for one in unpack(content, "in").members}


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_every_slip_of_an_archive_and_nothing_else(method):
    workbook = zipped({"[Content_Types].xml": "", "xl/media/image1.png": A})
    held = {"a.pdf": PDF, "2026/": "", "./2026/März": B, "list.xlsx": workbook, "notes.txt": "x"}
    found = unpack(zipped(held | {"__MACOSX/._a.pdf": "x", "Thumbs.db": "x"}, method), "in")
    assert [(m.source, m.content) for m in found.members] == [
        ("in/a.pdf", PDF),
        ("in/2026/März", B),
    ]
    assert found.passed_over == ["in/list.xlsx", "in/notes.txt"]
    assert not is_container(workbook)


def test_nested_members_name_the_outermost_file_and_the_nearest_mail():
    inner = mail(("b.png", B), sender="shop@example.org", subject="Beleg für März")
    outer = mail(
        ("day.zip", zipped({"a.png": A})), inner, ("old.msg", outlook_mail(("c.pdf", PDF)))
    )
    found = unpack(zipped({"m.eml": outer.as_bytes(), "d.png": A}), "in")
    assert [(m.source, m.content, *m.origin.values()) for m in found.members] == [
        ("in/m.eml/day.zip/a.png", A, "in", "truck1@example.org", "Fuel"),
        ("in/m.eml/attachment.eml/b.png", B, "in", "shop@example.org", "Beleg für März"),
        ("in/m.eml/old.msg/c.pdf", PDF, "in", "truck1@example.org", "Fuel"),
        ("in/d.png", A, "in", None, None),
    ]


@pytest.mark.parametrize("write", [lambda *a, **k: mail(*a, **k).as_bytes(), outlook_mail])
def test_logos_are_ignored_but_a_photo_in_the_text_is_not(write):
    attached = ("icon.png", ICON), ("small.png", picture(400, 401)), ("card.vcf", b"BEGIN:VCARD")
    found = unpack(write(*attached, inline=[LOGO, A, BANNER, picture(300, 500)]), "in")
    assert {m.content for m in found.members} == {A, picture(300, 500), picture(400, 401)}
    assert found.passed_over == []


PLAIN = mail(("a.png", A)).as_bytes()
SAVED_AS = {
    "crlf": PLAIN.replace(b"\n", b"\r\n"),
    "with a mark": b"\xef\xbb\xbf" + PLAIN,
    "after a blank line": b"\r\n" + PLAIN,
    "from an mbox": b"From - Mon Mar 02 10:00:00 2026\n" + PLAIN,
    "with a broken sender": PLAIN.replace(b"Truck 1 <truck1@example.org>", b'"<@ \xff'),
    "in an unknown charset": PLAIN.replace(b"Subject: Fuel", b"Subject: =?x-none?q?F=FC?="),
    "with no text": b"From: a@b\nTo: c@d\nContent-Type: image/png\n"
    b"Content-Transfer-Encoding: base64\n\n" + base64.encodebytes(A),
    "forwarded in base64": b"From: a@b\nTo: c@d\nContent-Type: message/rfc822\n"
    b"Content-Transfer-Encoding: base64\n\n" + base64.encodebytes(PLAIN),
}


@pytest.mark.parametrize("how", SAVED_AS)
def test_a_mail_as_programs_save_it(how):
    assert list(members(SAVED_AS[how]).values()) == [A]


@pytest.mark.parametrize(
    "name",
    [
        'filename="März.png"'.encode(),
        'filename="März.png"'.encode("cp1252"),
        b"filename*0*=utf-8''M%C3%A4;\n filename*1=rz.png",
        b'filename="=?iso-8859-1?Q?M=E4rz.png?="',
    ],
)
def test_an_attachment_s_name_in_any_encoding(name):
    assert members(PLAIN.replace(b'filename="a.png"', name)) == {"in/März.png": A}


def test_an_outlook_mail_that_is_attached_to_another():
    [found] = unpack(Path(__file__).with_name("forwarded.msg").read_bytes(), "in").members
    assert (found.source, found.subject) == ("in/Beleg/beleg.pdf", "Beleg März")
    assert found.content == b"%PDF-1.4 a slip"


def test_each_mail_of_an_mbox():
    mails = (b"From - Mon Mar 02 10:00:00 2026\n" + mail(("a", x)).as_bytes() for x in (A, B))
    assert members(b"\n".join(mails)) == {"in/1.eml/a": A, "in/2.eml/a": B}


def test_a_mail_without_attachments_is_passed_over():
    assert unpack(mail(inline=[LOGO]).as_bytes(), "in").passed_over == ["in"]


def test_names_are_unique_and_lead_nowhere(tmp_path):
    names = ["../../up.png", str(tmp_path / "up.png"), "..\\up.png", "a\x1b[2J\n.png", "n" * 999]
    path = saved(tmp_path / "in" / "x.zip", zipped(dict.fromkeys(names, A)))
    with opened([(path, "x.zip")]) as found:
        assert [file.read_bytes() for file, _ in found.files] == [A] * 5
        assert not any(file.is_relative_to(tmp_path) for file, _ in found.files)
    sources = [source for _, source in found.files]
    assert sources[:4] == [
        "x.zip/up.png",
        f"x.zip{tmp_path}/up.png",
        "x.zip/up (2).png",
        "x.zip/a [2J .png",
    ]
    assert sorted(tmp_path.rglob("*")) == [path.parent, path]
    assert not any(file.exists() for file, _ in found.files)


def claiming(size):
    content = bytearray(zipped({"a.pdf": bytes(5_000)}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, size)
    return bytes(content)


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)}) if depth else A


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: nested(6), "nested more than 5 deep"),
        (lambda: zipped(dict.fromkeys(map(str, range(10_001)), "")), "more than 10,000 members"),
        (lambda: zipped({"a.png": A, "b.zip": claiming(2**31)}), "unpacks to more than 128 MB"),
        (lambda: zipped({f"{n}.zip": claiming(50 << 20) for n in range(3)}), "more than 128 MB"),
    ],
)
def test_a_limit_refuses_the_outermost_file_whole(make, cause):
    with pytest.raises(RefusedError, match=f"^in: .*{cause}"):
        members(make())


def test_what_is_within_the_limits_opens():
    assert list(members(nested(5)).values()) == [A]


def test_one_bad_member_costs_no_other():
    content = bytearray(zipped({"locked.png": B, "a.png": A, "cut.zip": nested(1)[:60]}))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    found = members(zipped({"x.zip": bytes(content), "lies.zip": claiming(10)}))
    assert found.pop("in/x.zip/a.png") == A
    assert {name: error.cause.partition(" (")[0] for name, error in found.items()} == {
        "in/x.zip/locked.png": "it is encrypted",
        "in/x.zip/cut.zip": "it is damaged or cut short",
        "in/lies.zip/a.pdf": "it is damaged or cut short",
    }


def test_attachments_that_are_cut_off_or_sealed_are_reported():
    whole = mail(("a.png", A), ("b.png", B)).as_bytes()
    found = members(whole[: whole.index(b'filename="b.png"') - 120])
    assert (found["in/a.png"], "cut short" in found["in"].cause) == (A, True)
    [sealed] = members(mail(("winmail.dat", b"x")).as_bytes()).values()
    assert "rich text" in sealed.cause
    [cut] = members(outlook_mail(("a.png", A * 9))[:-9_000]).values()
    assert isinstance(cut, RefusedError)


WHOLE = [zipped({"a.pdf": PDF}), mail(("a.pdf", PDF)).as_bytes(), outlook_mail(("a.pdf", PDF))]


@given(st.sampled_from(WHOLE), st.floats(0, 1), st.binary(max_size=4))
def test_a_damaged_container_is_never_lost_in_silence(whole, share, damage):
    at = int(share * len(whole))
    content = whole[:at] + damage + whole[at + max(len(damage), 1) :]
    if is_container(content):
        with suppress(RefusedError):
            found = unpack(content, "in")
            assert found.members or found.passed_over
