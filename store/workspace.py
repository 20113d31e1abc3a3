"""A workspace: the folder with the settings, the ledger, the originals and the results."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from ocr_core.documents.kinds import KINDS
from ocr_core.documents.schema import load_templates
from ocr_core.errors import UsageError
from ocr_core.options import Options, Template
from ocr_core.reading import Kind
from schemas.locations import is_remote, split_pattern
from schemas.settings import check_required, load_settings
from store.ledger.database import Ledger
from store.ledger.locks import file_lock, shared_lock
from store.lost_ledger import opened_unless_lost
from store.models import Models
from store.storage import Storage, storage_at

LEDGER, SETTINGS = "ledger.sqlite", "slipread.toml"


def original_name(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


@contextmanager
def local_originals(
    originals: Storage, hashes: Iterable[str], contents: dict[str, bytes] | None = None
) -> Iterator[dict[str, Path]]:
    """Provide originals as files on this machine. Those in `contents` are not fetched again."""
    with ExitStack() as copies:
        yield {
            one: copies.enter_context(
                originals.local(original_name(one), (contents or {}).get(one))
            )
            for one in hashes
        }


class Workspace:
    """A workspace's folder and settings. Nothing is made on disk until the ledger is first used."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        if self.folder.exists() and not self.folder.is_dir():
            remedy = "Name a folder with --workspace."
            raise UsageError(str(folder), "a workspace cannot be a file", remedy)
        self.settings_file = self.folder / SETTINGS
        self.settings = load_settings(self.settings_file)
        self.reports = self.folder / "reports"
        self.templates = self.folder / "templates"
        self.models = Models(self.folder / "models")
        self.results = storage_at(self.settings.storage.results, self.folder)
        self.originals = storage_at(self.settings.storage.originals, self.folder)
        self.fault_log = self.folder / "faults.log"
        required = self.settings.accept.required
        if not all(KINDS[kind].field(name) for kind in required for name in required[kind]):
            self.read_templates()  # a mistyped name is refused at once, like any other setting

    @classmethod
    def existing(cls, folder: Path) -> "Workspace":
        if not any((folder / name).exists() for name in (LEDGER, SETTINGS)):
            remedy = "Run `slipread init` or `slipread ingest`, or name another with --workspace."
            raise UsageError(str(folder), "there is no workspace here", remedy)
        return cls(folder)

    @cached_property
    def ledger(self) -> Ledger:
        self.folder.mkdir(parents=True, exist_ok=True)
        with file_lock(self.folder / ".opening.lock", lambda: None):
            place = self.settings.storage.ledger or self.folder / LEDGER
            return opened_unless_lost(place, self.results, self.originals)

    def read_templates(self) -> tuple[Template, ...]:
        """Read the templates as they are now, and check that `[accept]` still fits them."""
        templates = load_templates([self.templates] if self.templates.is_dir() else [])
        check_required(self.settings_file, self.settings.accept, templates)
        return templates

    def options(self, kind: Kind | None = None, locale: str | None = None) -> Options:
        options = self.settings.options(self.read_templates(), kind, locale)
        return replace(options, model=self.models.present())

    def resolved(self, locations: tuple[str, ...]) -> list[str]:
        """Resolve locations from the settings, which are relative to the workspace."""
        return [p if is_remote(p) else str(self.folder / p) for p in locations]

    @property
    def watched(self) -> list[str]:
        """The locations from which `serve` picks up."""
        own = (split_pattern(source.path)[0] for source in self.settings.sources if source.watch)
        return list(dict.fromkeys(self.resolved((*self.settings.watch.sources, *own))))

    @property
    def managed_locations(self) -> list[str]:
        """The workspace's own folders, which a source that contains them must not pick up."""
        kept = (self.originals.address(), self.results.address())
        batches = self.resolved(tuple(filter(None, [self.settings.night.batches])))
        return [*kept, *batches, str(self.reports), str(self.templates), str(self.models.folder)]

    def lock(
        self, name: str, on_wait: Callable[[], object] = lambda: None
    ) -> AbstractContextManager[None]:
        if self.ledger.is_shared:
            return shared_lock(self.ledger, name, on_wait)
        return file_lock(self.folder / f".{name}.lock", on_wait)

    def exclusively(self, warn: Callable[[str], object]) -> AbstractContextManager[None]:
        """Take the run lock. A second run waits its turn."""
        return self.lock("run", lambda: warn("Waiting for another run on this workspace to end."))
