"""The mails in an IMAP folder, which is opened read-only: no mail is even marked as seen."""

import atexit
import ipaddress
import os
import ssl
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from threading import Lock
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote, urlsplit

from imapclient import IMAPClient
from imapclient.exceptions import IMAPClientAbortError, IMAPClientError, LoginError

from ocr_core.errors import RefusedError, UsageError
from ocr_core.load.files import check_size
from ocr_core.workers.job import in_runs
from store.ledger.database import StorageError
from store.storage import AccessDeniedError

T = TypeVar("T")

_TIMEOUT_SECONDS = 30
_UIDS_A_COMMAND = 500


class _State(NamedTuple):
    """While these stay the same, a folder has the same mails."""

    validity: int = 0
    next_uid: int = 0
    mails: int = 0


@dataclass(frozen=True)
class Mail:
    mailbox: "_Mailbox"
    validity: int  # changes when the server numbers the folder's mails anew
    uid: int
    size: int
    modified: float

    @property
    def name(self) -> str:
        return f"{self.mailbox.address}/{self.validity}-{self.uid}.eml"

    @property
    def fingerprint(self) -> str:
        return str(self.size)

    def head(self) -> bytes:
        return b""

    def read(self) -> bytes:
        check_size(self.name, self.size)
        return self.mailbox.fetch(self)


def mails_at(address: str, password_variable: str) -> list[Mail]:
    return _mailbox(address, password_variable).mails()


class _Mailbox:
    """One folder, on a connection that is kept between polls, since servers ration logins."""

    def __init__(self, address: str, password_variable: str) -> None:
        self.address, self._variable = address, password_variable
        scheme, _, rest = address.partition("://")
        login, _, folder = rest.partition("/")
        self._server, self._folder = urlsplit(f"{scheme}://{login}"), unquote(folder)
        self._client: Any = None
        self._turn = Lock()
        self._state = self._listed_at = _State()
        self._mails: list[Mail] = []
        atexit.register(self._disconnect)

    def mails(self) -> list[Mail]:
        return self._connected(self._listed)

    def _listed(self) -> list[Mail]:
        self._examine()
        if self._state != self._listed_at or not self._state.next_uid:
            validity, uids = self._state.validity, sorted(self._client.search("ALL"))
            mails = {mail.uid: mail for mail in self._mails if mail.validity == validity}
            for some in in_runs((uid for uid in uids if uid not in mails), _UIDS_A_COMMAND):
                for uid, said in self._client.fetch(some, ["RFC822.SIZE", "INTERNALDATE"]).items():
                    mails[uid] = Mail(self, validity, uid, said[b"RFC822.SIZE"], _received(said))
            self._mails, self._listed_at = [mails[u] for u in uids if u in mails], self._state
        return self._mails

    def fetch(self, mail: Mail) -> bytes:
        def fetched() -> bytes | None:
            if self._state.validity != mail.validity:
                return None
            try:
                found = self._client.fetch([mail.uid], ["BODY.PEEK[]"])
            except IMAPClientAbortError:
                raise
            except IMAPClientError as error:  # the server still answers, so other mails may come
                cause, remedy = "the server will not give this mail", "Move it out of the folder."
                raise AccessDeniedError(mail.name, cause, remedy) from error
            content: bytes | None = found.get(mail.uid, {}).get(b"BODY[]")
            return content

        if (content := self._connected(fetched)) is None:
            remedy = "If it was moved, name that folder as a source too."
            raise RefusedError(mail.name, "the mail is no longer in its folder", remedy)
        return content

    def _connected(self, work: Callable[[], T]) -> T:
        with self._turn:
            if self._client:
                with suppress(OSError, IMAPClientError):  # servers close a connection that idles
                    return work()
                self._disconnect()
            try:
                self._connect()
                return work()
            except BaseException as error:
                self._disconnect()
                if isinstance(error, OSError | IMAPClientError):
                    raise self._failure(error) from error
                raise

    def _failure(self, error: Exception) -> UsageError:
        said = " ".join(str(error).split()).rstrip(".")
        if isinstance(error, ssl.SSLCertVerificationError):
            remedy = "Check the host's name. For an authority of your own, set SSL_CERT_FILE."
            return UsageError(self.address, f"its certificate is not trusted ({said})", remedy)
        # This code is the standard's for a login that failed through no fault of the password.
        if isinstance(error, LoginError) and "[UNAVAILABLE]" not in said:
            remedy = f"Check the user, and the password in {self._variable}."
            return UsageError(self.address, "the mail server refused the login", remedy)
        remedy = "Check the address and the server, then run it again."
        return StorageError(self.address, f"the mail server failed ({said})", remedy)

    def _connect(self) -> None:
        if not (password := os.environ.get(self._variable)):
            remedy = f"Put it in the environment variable {self._variable}."
            raise UsageError(self.address, "the mailbox's password is not given", remedy)
        host, is_encrypted = self._server.hostname or "", self._server.scheme == "imaps"
        tls = ssl.create_default_context()
        client = self._client = IMAPClient(
            host, self._server.port, ssl=is_encrypted, ssl_context=tls, timeout=_TIMEOUT_SECONDS
        )
        if not is_encrypted and (not _is_loopback(host) or client.has_capability("LOGINDISABLED")):
            if not client.has_capability("STARTTLS"):
                cause = "the server offers no encryption, so the password was not sent"
                raise UsageError(self.address, cause, "Use imaps://.")
            client.starttls(tls)
        user = unquote(self._server.username or "")
        # LOGIN can carry only ASCII.
        (client.login if f"{user}{password}".isascii() else client.plain_login)(user, password)
        self._examine()

    def _examine(self) -> None:
        try:
            said = self._client.select_folder(self._folder, readonly=True)
        except IMAPClientAbortError:
            raise
        except IMAPClientError as error:
            folders = [name for *_, name in self._client.list_folders()]
            if self._folder in folders:
                raise
            remedy = f"Use one of: {', '.join(folders)}."
            raise RefusedError(self.address, "the mailbox has no such folder", remedy) from error
        self._state = _State(said[b"UIDVALIDITY"], said.get(b"UIDNEXT", 0), said[b"EXISTS"])

    def _disconnect(self) -> None:
        client, self._client = self._client, None
        if client:
            with suppress(OSError, IMAPClientError):
                client.shutdown()


_mailbox = cache(_Mailbox)


def _received(fetched: dict[bytes, Any]) -> float:
    return float(day.timestamp()) if (day := fetched.get(b"INTERNALDATE")) else 0.0


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"
