import shutil
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import delete, insert, select

from ocr_core.reading import Item, Kind, Status
from ocr_core.reasons import Reason
from store.cases import worklist
from store.intake import origins
from store.ledger.database import now
from store.ledger.documents import change
from store.ledger.tables import cases, documents
from store.search import finding, index
from store.search.query import AllOf, Query, Term
from store.search.tables import search_entries, unindexed
from store.search.terms import day_facets, terms_of
from tests.store.steps import decide, enter, undo
from tests.support import ROOT, record, stated


def found(workspace, *text, **filters):
    with workspace.ledger.reading() as ledger:
        rows = finding.search(ledger, Query(*text, **filters)).rows
    return {getattr(row, "source", None) or f"delivery {row.content['ticket_id']}" for row in rows}


def bought(source, **values):
    return stated(source, Kind.RECEIPT, **values)


def fits(condition, terms):
    if isinstance(condition, Term):
        prefix = condition.is_prefix and any(term.startswith(condition.text) for term in terms)
        return prefix or condition.text in terms
    return (all if isinstance(condition, AllOf) else any)(fits(p, terms) for p in condition.parts)


def test_everything_is_found_by_what_people_type_and_follows_its_decisions(either):
    crepe = Item("Crêpe", Decimal("12.50"), 1.0)
    back = replace(bought("back.jpg"), status=Status.SKIPPED, reasons=(Reason("back", "A back."),))
    record(
        either,
        bought("a.jpg", merchant="Café Müller", total="12.50", date="2026-03-14", items=[crepe]),
        bought("b.jpg", merchant="McDonald's", total="377859.00", date="2025-12-31", doubt="total"),
        stated("t.jpg", ticket_id="DT6018661", volume=1902, unit="L"),
        back,
    )
    enter(either, "DT6018661,1902,", "DT17,250,Søren", header="ticket_id,volume,driver")
    with either.ledger.writing() as ledger:
        first = ledger.execute(select(documents).filter_by(source="a.jpg")).one()
        origins.add_tags(ledger, [(first.sha256, ("project", "North Sea"))])
        change(ledger, first.document_id)
    ticket = {"t.jpg", "delivery DT6018661"}
    by_text = {
        "cafe MULLER|mueller|café|Mül|crepe|12,5|€12.50|14.03.2026|2026-03-14|north": {"a.jpg"},
        f"{first.document_id}|{first.sha256}|{first.document_id[:14]}": {"a.jpg"},
        "377,859.00|377.859,00|377 859|377859|377'859|mcdonalds|McDonald’s": {"b.jpg"},
        "Rp 377.859|Rp377.859|377 859 kr": {"b.jpg"},
        "DT6018661|dt60186|6018661|1,902|1902L": ticket,
        "soren|DT17": {"delivery DT17"},
        "125|cafe 377859|%|\"|'x' & !|NEAR(|_nothing": set(),
    }
    for texts, expected in by_text.items():
        for text in texts.split("|"):
            assert found(either, text) == expected, text
    assert found(either, tag="project=North Sea") == {"a.jpg"}
    assert found(either, since=date(2026, 1, 1)) == {"a.jpg"}
    assert found(either, since=date(2024, 2, 3), until=date(2026, 3, 13)) == {"b.jpg"}
    assert found(either, kind="delivery", status="open") == {"delivery DT17"}
    assert found(either, kind="ticket") | found(either, outcome="confirmed") == ticket
    assert found(either, status="skipped") == {"back.jpg"}
    assert found(either, read_since=now().date()) == {"a.jpg", "b.jpg", "t.jpg"}

    decide(either, typed={"total": "99.10"}, kind="receipt")
    assert (found(either, "99.1", status="accepted"), found(either, "377859")) == ({"b.jpg"}, set())
    undo(either)
    assert (found(either, "99.1"), found(either, "377859", status="open")) == (set(), {"b.jpg"})
    decide(either, "reject", text="377,859.00")
    decide(either, "reject", reason="missing_ticket")
    assert found(either, status="rejected") == {"b.jpg", "delivery DT17"}
    with either.ledger.writing() as ledger:
        change(ledger, first.document_id, is_retired=True)
        index.compact(ledger)
    assert found(either, "cafe") == set()


def test_what_a_release_stored_is_found_and_filtered(tmp_path, restored):
    folder = shutil.copytree(ROOT / "tests/store/released/v2", tmp_path / "old")
    workspace = restored(folder, folder / "ledger.sql")
    with workspace.ledger.writing() as ledger:
        index.catch_up(ledger, 100)
        live = set(ledger.scalars(select(documents.c.source).filter_by(is_retired=False)))
        reasons = ledger.scalars(select(cases.c.reasons).filter_by(closed_at=None))
        codes = Counter(one["code"] for listed in reasons for one in listed)
        assert worklist.reason_counts(ledger) == codes != {}
    assert found(workspace) > live | {"delivery A"}


def test_pages_follow_each_other_and_an_unindexed_past_is_caught_up(either, monkeypatch):
    monkeypatch.setattr(finding, "PAGE_SIZE", 2)
    monkeypatch.setattr(finding, "_WALKED", 2)
    record(either, *(bought(f"{n}.jpg", total=n, merchant="Kiosk") for n in range(5)))
    with either.ledger.writing() as ledger:
        keys = select(search_entries.c.key, search_entries.c.number)
        ledger.execute(insert(unindexed).from_select(["key", "number"], keys))
        ledger.execute(delete(search_entries))
        assert [index.catch_up(ledger, 3) for _ in range(3)] == [3, 2, 0]
        pages = [finding.search(ledger, Query("kiosk"))]
        while before := pages[-1].next_before:
            pages.append(finding.search(ledger, Query("kiosk"), before))
    assert [[row.source[0] for row in page.rows] for page in pages] == [[*"43"], [*"21"], ["0"]]
    assert {page.count for page in pages} == {5}


@given(
    st.text(st.characters(max_codepoint=0x24F) | st.sampled_from("0123456789.,' -"), max_size=30)
)
def test_a_text_finds_itself_and_gives_only_plain_terms(text):
    terms = terms_of(text)
    assert all(term.replace("_", "").isalnum() for term in terms)
    if terms and not any(word.strip("0123456789-./") == "" for word in text.split()):
        assert fits(Query(text).condition(), terms)


@given(
    st.dates(date(2005, 1, 1), date(2027, 1, 1)), st.integers(-5, 9_000), st.integers(-40, 9_040)
)
def test_a_span_has_exactly_its_days(since, length, offset):
    condition = Query(since=since, until=since + timedelta(length)).condition()
    day = str(since + timedelta(offset))
    assert fits(condition, day_facets("date", day)) == (0 <= offset <= length)
