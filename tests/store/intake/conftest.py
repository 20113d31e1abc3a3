"""A real IMAP server, and a front for S3 that fails on demand, both on loopback."""

import grp
import http.client
import os
import pwd
import shutil
import socket
import subprocess
import tempfile
import threading
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
from imapclient import IMAPClient

from tests.support import free_port, missing, wait_for

_PASSWORD = 'ge"heim wört'
_DOVECOT = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = {folder}/log
protocols = imap
listen = 127.0.0.1
ssl_cert = <{folder}/cert.pem
ssl_key = <{folder}/key.pem
auth_failure_delay = 0
default_login_user = {user}
default_internal_user = {user}
default_internal_group = {group}
first_valid_uid = 1
mail_location = maildir:{folder}/mail/%u
passdb {{
  driver = passwd-file
  args = {folder}/users
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}/mail/%u
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {plain}
  }}
  inet_listener imaps {{
    port = {tls}
  }}
}}
"""


@pytest.fixture(scope="session")
def _imap_server():
    dovecot = shutil.which("dovecot", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not dovecot:
        missing("Dovecot is missing: apt install dovecot-imapd")
    user = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
    names = {"user": user.pw_name, "group": grp.getgrgid(user.pw_gid).gr_name}
    ports = {"plain": free_port(), "tls": free_port()}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.chown(folder, user.pw_name)
        request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test"
        command = ["openssl", *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        (folder / "users").write_text(f"slips@example.org:{{PLAIN}}{_PASSWORD}\n", "utf-8")
        (folder / "conf").write_text(_DOVECOT.format(folder=folder, **names, **ports))
        with subprocess.Popen([dovecot, "-F", "-c", folder / "conf"]) as server:
            try:
                wait_for(
                    lambda: socket.create_connection(("127.0.0.1", ports["tls"])), OSError
                ).close()
                yield SimpleNamespace(certificate=folder / "cert.pem", **ports)
            finally:
                server.terminate()


@pytest.fixture
def mailbox(_imap_server, _nothing_of_the_users, monkeypatch):
    """A new folder, with a client of the test's own and its addresses as a source."""
    monkeypatch.setenv("SLIPREAD_IMAP_PASSWORD", _PASSWORD)
    monkeypatch.setenv("SSL_CERT_FILE", str(_imap_server.certificate))
    folder = f"Belege März {uuid.uuid4().hex[:8]}"
    with IMAPClient("127.0.0.1", _imap_server.plain, ssl=False) as client:
        client.plain_login("slips@example.org", _PASSWORD)
        client.create_folder(folder)
        yield SimpleNamespace(
            client=client,
            folder=folder,
            password=_PASSWORD,
            deliver=lambda mail: client.append(folder, mail.as_bytes()),
            address=f"imaps://slips@example.org@127.0.0.1:{_imap_server.tls}/{folder}",
            plain=f"imap://slips%40example.org@127.0.0.1:{_imap_server.plain}/{folder}",
        )


@pytest.fixture
def s3_front(bucket, monkeypatch):
    """Set `fault` to a function of the request that gives a status and a code, "drop" or None."""
    behind = os.environ["AWS_ENDPOINT_URL"].removeprefix("http://")
    front = SimpleNamespace(fault=lambda request: None)

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if (fault := front.fault(self)) == "drop":
                return
            if fault:
                status, body = fault[0], f"<Error><Code>{fault[1]}</Code></Error>".encode()
                headers = [("Content-Length", str(len(body)))]
            else:
                connection = http.client.HTTPConnection(behind)
                sent = {k: v for k, v in self.headers.items() if k != "Expect"}
                connection.request(self.command, self.path, body, sent)
                response = connection.getresponse()
                status, headers, body = response.status, response.getheaders(), response.read()
                connection.close()
            self.send_response_only(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body * (self.command != "HEAD"))

        do_GET = do_PUT = do_HEAD = do_DELETE = answer

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("AWS_MAX_ATTEMPTS", "1")
        yield front
        server.shutdown()
