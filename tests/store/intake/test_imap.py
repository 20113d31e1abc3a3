"""A mailbox as a source, against Dovecot."""

import pytest

from ocr_core.errors import RefusedError, UsageError
from store.intake import origins
from store.intake.arrivals import take_in_groups
from store.intake.listing import list_slips
from store.intake.watching import Watcher
from store.ledger.database import StorageError
from tests.mails import mail
from tests.store.intake.steps import arrive, blank, known, waiting
from tests.support import configured, free_port


@pytest.mark.parametrize("way", ["address", "plain"])
def test_mails_are_taken_once_and_left_unseen(mailbox, workspace, way):
    address = getattr(mailbox, way)
    assert arrive(workspace, address) == {}
    mailbox.deliver(mail(("a.png", blank(1)), subject="Tankbeleg März"))
    assert list(arrive(workspace, address).values()) == ["NEW", "OPENED"]
    mailbox.deliver(mail(("b.png", blank(2))))
    assert list(arrive(workspace, address).values()) == ["KNOWN", "NEW", "OPENED"]
    origin = known(workspace, origins.origins_of)["a.png"]
    assert (origin.sender, origin.subject) == ("truck1@example.org", "Tankbeleg März")
    mailbox.client.select_folder(mailbox.folder, readonly=True)
    assert mailbox.client.get_flags([1, 2]) == {1: (b"\\Recent",), 2: (b"\\Recent",)}


def test_a_watched_mailbox_has_its_own_password_and_outlives_its_folder(
    mailbox, workspace, monkeypatch
):
    monkeypatch.delenv("SLIPREAD_IMAP_PASSWORD")
    monkeypatch.setenv("FLEET_MAIL", mailbox.password)
    source = f'path = "{mailbox.address}"\npassword_variable = "FLEET_MAIL"\nlocale = "de_DE"'
    workspace = configured(workspace, f"[watch]\nsettle_seconds = 0\n[[sources]]\n{source}")
    watcher, logged = Watcher(workspace, lambda said: logged.append(said)), []
    for number in (1, 2):
        mailbox.deliver(mail((f"{number}.png", blank(number))))
        with watcher.settled(9) as mails:
            list(take_in_groups(workspace, mails))
        # The server then drops the connection, and numbers its mails from 1 again.
        mailbox.client.delete_folder(mailbox.folder)
        mailbox.client.create_folder(mailbox.folder)
    assert (waiting(workspace), logged) == (dict.fromkeys(("1.png", "2.png"), (None, "de_DE")), [])


def test_a_mail_that_is_moved_away_meanwhile(mailbox, workspace):
    mailbox.deliver(mail(("a.png", blank(1))))
    [listed] = list_slips(workspace, [mailbox.address]).files
    mailbox.client.select_folder(mailbox.folder)
    mailbox.client.move([1], "INBOX")
    with pytest.raises(RefusedError, match="no longer in its folder"):
        listed.read()


def test_each_mistake_has_its_own_message_without_the_password(mailbox, workspace, monkeypatch):
    def told(address=mailbox.address, kind=UsageError):
        with pytest.raises(UsageError) as failure:
            arrive(workspace, address)
        assert (failure.type, "s3cret" in str(failure.value)) == (kind, False)
        return str(failure.value)

    assert "no such folder. Use one of: " in told(f"{mailbox.address}x")
    assert "Leave the password out" in told("imaps://user:s3cret@127.0.0.1/INBOX")
    assert "mail server failed" in told(f"imaps://user@127.0.0.1:{free_port()}", StorageError)
    monkeypatch.setenv("SLIPREAD_IMAP_PASSWORD", "s3cret")
    assert "refused the login" in told()
    monkeypatch.delenv("SSL_CERT_FILE")
    assert "certificate is not trusted" in told()
    monkeypatch.delenv("SLIPREAD_IMAP_PASSWORD")
    assert "environment variable SLIPREAD_IMAP_PASSWORD" in told()
