"""The rules of billing, against any order of scans, entries, corrections, decisions and undo."""

import tempfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from sqlalchemy import select

from ocr_core.values.locale import Locale
from store.billing import batches
from store.cases import decisions
from store.cases.approval import Caution, NotBillableError, NotMeantError
from store.intake.sources import LocalFile
from store.ledger import tables
from store.ledger.database import StorageError
from store.ledger.documents import present
from store.reconciliation.entries import take_in_entries
from store.reconciliation.keys import mark_changed
from store.reconciliation.record import reconcile
from store.workspace import Workspace
from tests.store.steps import as_approved, feed, handed_over, passing, undo
from tests.support import configured, record, saved

# What the meter really did: each delivery's totaliser before and after.
PAPERS = {"A": (5000, 5100), "B": (5100, 5200), "C": (5200, 5450)}
papers = st.sampled_from(sorted(PAPERS))
ids = st.sampled_from([*sorted(PAPERS), "X"])
files = st.sampled_from(["day.csv", "corrections.csv"])
flaws = st.sampled_from(
    ["none", "none", "no code", "no code", "unreadable", "both", "misread", "wrong form", "named"]
)
typing = st.sampled_from([["right"], ["right"], ["190"], ["0"], ["100 gal"], ["right", "190"]])
acts = st.fixed_dictionaries(
    {
        "which": st.integers(0, 20),
        "action": st.sampled_from(["approve", "approve", "approve", "reject"]),
        "typed": st.just({})
        | st.fixed_dictionaries(
            {}, optional={"ticket_id": ids, "volume": st.sampled_from([100, 250])}
        ),
        "bill": st.sampled_from([(None, None), (None, None), (190, None), (100, "gal"), (0, None)]),
        "is_meant": st.booleans(),
    }
)


def volume_of(id):
    before, after = PAPERS.get(id, (0, 100))
    return after - before


class Office(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.workspace = configured(
            Workspace(Path(self.folder.name)), "[accept]\naudit_share = 0.2"
        )
        self.scans = {}  # by source: its paper, and the volume that the reader proved
        self.typed_volumes = {}  # by decision: what the planner said that the paper reads
        self.meant = set()  # the decisions whose cautions were confirmed
        self.files = {"day.csv": {}, "corrections.csv": {}}
        self.told, self.last_event = {}, 0  # a client of the feed
        self.invoiced = []  # a client of the batches

    def teardown(self):
        self.workspace.ledger.engine.dispose()
        self.folder.cleanup()

    def rows(self, query):
        with self.workspace.ledger.reading() as ledger:
            return ledger.execute(query).all()

    def deliveries(self):
        found = self.rows(select(tables.conclusions))
        return {row.case_id: row.content for row in found if "outcome" in row.content}

    def billed(self):
        return [row for row in self.deliveries().values() if row["billed_volume"]]

    def bills(self):
        return sorted(bill_of(row) for row in self.billed())

    def open_cases(self):
        return self.rows(select(tables.cases).filter_by(closed_at=None).order_by("number"))

    def state(self):
        statuses = select(tables.documents.c.source, tables.documents.c.status).order_by("number")
        cases = {case.case_id: case.code for case in self.open_cases()}
        gaps = self.rows(select(tables.conclusions.c.case_id, tables.conclusions.c.tally))
        return self.deliveries(), cases, self.rows(statuses), sorted(gaps)

    @initialize(
        scans=st.lists(st.tuples(papers, flaws), min_size=2, max_size=4),
        rows=st.dictionaries(ids, typing, min_size=2),
    )
    def begin(self, scans, rows):
        for paper, flaw in scans:
            self.scan(paper, flaw)
        self.files["day.csv"] = rows
        self.save("day.csv")

    @rule(paper=papers, flaw=flaws)
    def scan(self, paper, flaw):
        other = "B" if paper == "A" else "A"
        id = {"no code": None, "both": None, "named": None, "wrong form": other}.get(flaw, paper)
        source = f"{len(self.scans)}/{other if flaw == 'named' else 'scan'}.jpg"
        more = {"doubt": "volume"} if flaw in ("unreadable", "both") else {}
        more |= {"volume": 190} if flaw == "misread" else {}
        reading = passing(id, *PAPERS[paper], source, unit="L", meter_id="4711", **more)
        record(self.workspace, reading)
        self.scans[source] = paper, reading.proved_volume

    @precondition(lambda self: any(row["document_id"] for row in self.billed()))
    @rule(which=st.integers(0, 9), has_code=st.booleans())
    def a_copy_that_agrees_changes_nothing(self, which, has_code):
        rows = [row for row in self.billed() if row["document_id"]]
        row = rows[which % len(rows)]
        [kept] = self.rows(present().where(tables.documents.c.document_id == row["document_id"]))
        paper = self.scans[kept.source][0]
        if row["other_scans"] or not row["ticket_volume"]:
            return
        values = {name: found["value"] for name, found in kept.content["fields"].items()}
        id, volume = values.get("ticket_id") if has_code else None, row["ticket_volume"]
        source, before = f"{len(self.scans)}/copy.jpg", (self.bills(), self.doubts())
        record(
            self.workspace,
            passing(id, *PAPERS[paper], source, unit="L", meter_id="4711", volume=volume),
        )
        self.scans[source] = paper, Decimal(volume)
        assert (self.bills(), self.doubts()) == before

    def doubts(self):
        return [case.case_id for case in self.open_cases() if case.topic != "audit"]

    def save(self, name):
        lines = [
            f"{id},{volume_of(id) if volume == 'right' else volume}"
            for id, volumes in self.files[name].items()
            for volume in volumes
        ]
        path = saved(self.workspace.folder / name, "\n".join(["id,volume", *lines]))
        take_in_entries(self.workspace, [LocalFile(path)], Locale())
        self.night()

    @rule(name=files, id=ids, volumes=typing)
    def enter(self, name, id, volumes):
        self.files[name][id] = volumes
        self.save(name)

    @rule(name=files, id=ids)
    def remove(self, name, id):
        self.files[name].pop(id, None)
        self.save(name)

    @rule()
    def night(self):
        reconcile(self.workspace)

    def decided(self, which, action, typed, bill, is_meant):
        cases = self.open_cases()
        case, meant = cases[which % len(cases)], set(Caution) if is_meant else ()
        with suppress(NotBillableError, NotMeantError), self.workspace.ledger.writing() as ledger:
            reading = as_approved(ledger, case, **typed) if action == "approve" else None
            volume = None if bill[0] is None else Decimal(bill[0])
            decision = decisions.Decision("p1", action, "why", reading, volume, bill[1], meant)
            decisions.decide(ledger, self.workspace.settings.accept, case, decision)
            number = decisions.last_decision(ledger).number
            self.typed_volumes[number] = typed.get("volume") if reading else None
            self.meant |= {number} if is_meant else set()
            return True

    @precondition(lambda self: self.open_cases())
    @rule(some=st.lists(acts, min_size=1, max_size=3))
    def decide(self, some):
        for act in some:
            if self.open_cases():
                self.decided(**act)

    @precondition(lambda self: self.open_cases())
    @rule(act=acts)
    def undo_restores_everything(self, act):
        self.night()
        before = self.state()
        if self.open_cases() and self.decided(**act):
            assert undo(self.workspace)
            self.night()
        assert self.state() == before

    @rule()
    def undo(self):
        undo(self.workspace)

    @rule(fails_first=st.booleans())
    def invoicing_ends_up_with_what_is_billed(self, fails_first):
        if fails_first:
            with suppress(StorageError):
                batches.hand_over(self.workspace, lambda _: f"{self.workspace.settings_file}/a.csv")
        columns = ("change", "ticket_id", "billed_volume", "previous_volume")
        for change, id, volume, previous in handed_over(self.workspace, *columns):
            assert (change == "new", change == "withdrawn") == (not previous, not volume)
            if previous:
                self.invoiced.remove((id, Decimal(previous)))
            if volume:
                self.invoiced.append((id, Decimal(volume)))
        assert sorted(self.invoiced) == self.bills()

    @rule()
    def working_all_out_again_changes_nothing(self):
        self.night()
        before, last = self.state(), feed(self.workspace)[-1]
        with self.workspace.ledger.writing() as ledger:
            for table in (tables.scan_keys, tables.entries):
                mark_changed(ledger, ledger.scalars(select(table.c.key)).all())
        self.night()
        assert (self.state(), feed(self.workspace)[-1]) == (before, last)

    @invariant()
    def a_delivery_is_billed_at_most_once(self):
        sources = dict(self.rows(select(tables.documents.c.document_id, tables.documents.c.source)))
        billed = self.billed()
        on_paper = [
            self.scans[sources[row["document_id"]]][0] for row in billed if row["document_id"]
        ]
        named = [
            row["ticket_id"]
            for row in billed
            if row["ticket_id"] in (*PAPERS, "X") and (row["entered_volume"])
        ]
        assert (len(set(on_paper)), len(set(named))) == (len(on_paper), len(named))

    @invariant()
    def only_agreement_or_a_planner_bills_and_a_half_or_zero_only_when_meant(self):
        standing = self.rows(select(tables.decisions).filter_by(undone_at=None))
        for case_id, row in self.deliveries().items():
            if not (volume := row["billed_volume"]):
                continue
            rulings = {one.number for one in standing if one.delivery == case_id and one.volume}
            if not (row["document_id"] and row["entered_volume"] and Decimal(volume)):
                assert rulings & self.meant
            agree = volume == row["ticket_volume"] == row["entered_volume"]
            assert (agree and row["entered_unit"] != "gal") or (rulings and row["decided_by"])

    @invariant()
    def what_the_paper_reads_is_changed_only_by_correcting_it(self):
        reads = {}
        standing = self.rows(select(tables.decisions).filter_by(undone_at=None).order_by("number"))
        for row in self.rows(present()):
            typed = [
                self.typed_volumes[d.number] for d in standing if d.document_id == row.document_id
            ]
            last = next(filter(None, reversed(typed)), self.scans[row.source][1])
            reads[row.document_id] = last and str(last)
        for row in self.deliveries().values():
            assert row["ticket_volume"] == reads.get(row["document_id"])

    @invariant()
    def nothing_billed_changes_without_a_record(self):
        for event in feed(self.workspace, self.last_event):
            self.last_event = event["number"]
            if event["type"] == "billed":
                for name, step in (("previous_volume", -1), ("billed_volume", 1)):
                    if event[name]:
                        key = (event["ticket_id"] or "", Decimal(event[name]))
                        self.told[key] = self.told.get(key, 0) + step
                        assert self.told[key] >= 0
        assert sorted(key for key, count in self.told.items() for _ in range(count)) == self.bills()


def bill_of(row):
    return row["ticket_id"] or "", Decimal(row["billed_volume"])


TestOffice = Office.TestCase
# Without shrinking, which takes minutes here.
TestOffice.settings = settings(max_examples=20, stateful_step_count=25, phases=[Phase.generate])
