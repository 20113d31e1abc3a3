"""Real servers on loopback, started by the tests that need them."""

import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import pytest
from hypothesis import settings

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from store.workspace import Workspace
from tests.support import free_port, missing, wait_for

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _nothing_of_the_users(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith(("AWS_", "PREFECT_", "SLIPREAD_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("SLIPREAD_HOME", str(tmp_path / "device"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(scope="session")
def pipeline():
    return Pipeline(Options())


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "workspace")


@pytest.fixture(scope="session")
def _prefect_server(tmp_path_factory):
    script = """
import os, pathlib, sys
from flows.runtime import Prefect
with Prefect(pathlib.Path(sys.argv[1])) as prefect:
    prefect.wait()
    print(prefect.api, os.environ["PREFECT_API_AUTH_STRING"], flush=True)
    sys.stdin.read()
"""
    command = [sys.executable, "-c", script, tmp_path_factory.mktemp("prefect")]
    own = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, env=own, **pipes) as server:
        yield server.stdout.readline().split()


@pytest.fixture
def prefect(_prefect_server, _nothing_of_the_users, monkeypatch):
    """As a user's own server, which spares each command starting one."""
    monkeypatch.setenv("PREFECT_API_URL", _prefect_server[0])
    monkeypatch.setenv("PREFECT_API_AUTH_STRING", _prefect_server[1])


@pytest.fixture(scope="session")
def _s3_server():
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield "http://{}:{}".format(*server.get_host_and_port())
    server.stop()


@pytest.fixture
def bucket(_s3_server, _nothing_of_the_users, monkeypatch):
    import boto3

    for name, value in {
        "AWS_ENDPOINT_URL": _s3_server,
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
    }.items():
        monkeypatch.setenv(name, value)
    return boto3.Session().resource("s3").create_bucket(Bucket=f"b{uuid.uuid4().hex}")


@pytest.fixture(scope="session")
def _postgresql_server():
    initdb = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not initdb:
        missing("PostgreSQL is missing: apt install postgresql")
    import psycopg

    user, port = ("nobody" if os.geteuid() == 0 else None), free_port()  # it refuses to be root
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        how = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL}
        subprocess.run([initdb, "-Atrust", "-Utest", "-EUTF8", "-N", folder], check=True, **how)
        postgres = Path(initdb).resolve().with_name("postgres")
        command = [postgres, "-F", "-D", folder, "-k", folder, "-h", "127.0.0.1", "-p", str(port)]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, **how) as server:
            url = f"postgresql://test@127.0.0.1:{port}"
            wait_for(lambda: psycopg.connect(f"{url}/postgres"), psycopg.OperationalError).close()
            yield url
            server.send_signal(2)


@pytest.fixture
def postgresql(_postgresql_server):
    import psycopg

    name = f"d{uuid.uuid4().hex}"
    with psycopg.connect(f"{_postgresql_server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{_postgresql_server}/{name}"
