"""The match flow: card statements against receipts."""

from prefect import flow

from flows.run import whole_run
from ocr_core.errors import UsageError
from tasks.matching import MatchSummary, match_statements
from tasks.results import export


@flow(name="slipread-match", persist_result=False)
def match(
    statements: list[str] | None = None, locale: str | None = None, workspace: str = "workspace"
) -> MatchSummary:
    """Take in card statements, pair their payments with receipts, and write results and a report.

    Args:
        statements: Files, folders or s3:// addresses. Without them, those under [night].
        locale: Such as de_DE. It settles dates and numbers that could be either.
        workspace: The workspace's folder.
    """
    with whole_run(workspace, may_be_new=bool(statements)) as run:
        named = tuple(statements or run.workspace.settings.night.statements)
        if not named:
            raise UsageError("statements", "none are named", "Name some, here or under [night].")
        done = match_statements(run.workspace, run.workspace.resolved(named), locale)
        run.counts.update(done.counts)
        run.links["Report"] = done.report
        export(run.workspace, restore=True)
        return done
