"""The steps of matching card statements, and of retention."""

from dataclasses import dataclass
from datetime import date

from ocr_core.values.locale import Locale
from store.forgetting.run import apply_retention
from store.intake.sources import list_sources
from store.matching import intake as statements
from store.matching.report import write_report
from store.workspace import Workspace
from tasks import step


@dataclass(frozen=True)
class MatchSummary:
    intake: statements.StatementIntake
    outcomes: dict[str, int]
    report: str

    @property
    def counts(self) -> dict[str, int]:
        outcomes = {name.replace("_", " "): count for name, count in self.outcomes.items()}
        refused = len(self.intake.refusals)
        return {"new payments": self.intake.new, "statements or rows refused": refused} | {
            f"card: {name}": count for name, count in outcomes.items()
        }


@step
def match_statements(
    workspace: Workspace, locations: list[str], locale: str | None = None
) -> MatchSummary:
    listing = list_sources(locations, statements.is_statement, workspace.managed_locations)
    convention = Locale.named(locale or workspace.settings.locale)
    intake = statements.take_in_statements(workspace, listing.files, convention)
    intake.refusals += listing.errors
    standing, report = write_report(workspace, date.today(), list(map(str, intake.refusals)))
    return MatchSummary(intake, standing.counts, report)


@step
def erase_expired(workspace: Workspace, today: date) -> int:
    return apply_retention(workspace, today)


def match_for_the_night(workspace: Workspace) -> dict[str, int]:
    """Match the statements that the settings name, if any, and return the counts."""
    locations = workspace.resolved(workspace.settings.night.statements)
    return match_statements(workspace, locations).counts if locations else {}


def forget_for_the_night(workspace: Workspace) -> dict[str, int]:
    """Finish an erasure that was interrupted, apply the retention period, and return the counts."""
    erased = erase_expired(workspace, date.today())
    return {"documents erased": erased} if workspace.settings.retention.days else {}
