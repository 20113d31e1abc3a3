"""Running the desk, and keeping the results and the webhook abreast of it."""

import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

import uvicorn

from ocr_core.errors import UsageError
from review.app import application
from review.desk import Desk
from store.access import accounts
from store.export.exporter import Exporter
from store.export.webhook import WebhookSender
from store.intake import backlog
from store.ledger.recorder import Recorder
from store.search import index
from store.workspace import Workspace

_GATHER_SECONDS = 1.0  # lets the next page be drawn first, and quick decisions share one export
_RETRY_SECONDS = 10
_INDEXED_AT_ONCE, _INDEX_PAUSE_SECONDS = 300, 0.15  # SQLite's waiting writers look every 0.1 s


@contextmanager
def desk_running(
    workspace: Workspace, port: int | None, log: Callable[[str], None], reads_uploads: bool
) -> Iterator[str]:
    """Run the desk, and yield its address. Under `serve`, the ingest flow reads its uploads."""
    desk, host, stop = Desk(workspace), workspace.settings.desk.host, Event()
    port = workspace.settings.desk.port if port is None else port
    is_first_start = not accounts.names(workspace.ledger)
    url = workspace.settings.webhook.url
    sender = WebhookSender(workspace, url, log) if url else None
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = f"the desk cannot listen there ({str(error.strerror).split(' (')[0]})"
        raise UsageError(f"{host}:{port}", cause, "Stop the other, or give --port.") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(
        application(desk),
        log_level="error",
        timeout_graceful_shutdown=3,
        forwarded_allow_ips=list(workspace.settings.desk.trusted_proxies),
    )
    server = uvicorn.Server(config)
    threads = [
        Thread(target=server.run, args=([listener],), daemon=True),
        Thread(target=_keep_house, args=(desk, reads_uploads, log, stop), daemon=True),
    ]
    if sender:
        threads.append(Thread(target=sender.run, args=(stop,), daemon=True))
    desk.changed.set()
    for thread in threads:
        thread.start()
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    address += workspace.settings.desk.base_path
    log(f"Review desk: {address}")
    if is_first_start:
        log(f"Make the first account at {address}/first/{desk.first_link}")
    try:
        yield address
    finally:
        server.should_exit = True
        threads[0].join()
        stop.set()
        desk.changed.set()
        for thread in threads[1:]:
            thread.join()


def _keep_house(desk: Desk, reads_uploads: bool, log: Callable[[str], None], stop: Event) -> None:
    workspace, exporter, is_last = desk.workspace, Exporter(desk.workspace.folder), False
    while not is_last and desk.changed.wait():
        is_last = stop.wait(_GATHER_SECONDS)
        desk.changed.clear()
        try:
            if reads_uploads and not is_last and _read_an_upload(workspace):
                desk.changed.set()
            exporter.export()
            _index_the_past(desk, stop)
        except Exception as error:
            log(f"failed, and will try again: {error}")
            stop.wait(_RETRY_SECONDS)
            desk.changed.set()
        if stop.is_set():
            desk.changed.set()
    exporter.close()


def _index_the_past(desk: Desk, stop: Event) -> None:
    """Index what an earlier release stored, pausing for other writers and for any other work."""
    with desk.workspace.ledger.reading() as ledger:
        left = index.unindexed_count(ledger)
    while left and not desk.changed.is_set() and not stop.wait(_INDEX_PAUSE_SECONDS):
        with desk.workspace.ledger.writing() as ledger:
            left = index.catch_up(ledger, _INDEXED_AT_ONCE)


def _read_an_upload(workspace: Workspace) -> bool:
    work = backlog.unread(workspace, 8, only_from=backlog.UPLOADS)
    if work:
        recorder = Recorder(workspace)
        for batch in backlog.batches(workspace, work, workspace.options(), 1)[:2]:
            recorder.record(batch, batch.read())
    return bool(work)
