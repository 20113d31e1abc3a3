from flows.own_server import database_in, password_in
from flows.serving import Serving, announced, serving
from tests.support import saved


def test_a_database_that_prefect_itself_made_is_never_used(tmp_path, monkeypatch):
    theirs = saved(tmp_path / "a" / "prefect.db", "runs of other flows")
    assert database_in(theirs.parent).name == "slipread.db"
    saved(theirs.with_name("run.log"), "")
    assert database_in(theirs.parent).name == "slipread.db"
    monkeypatch.setenv("HOME", str(tmp_path))
    assert database_in(saved(tmp_path / ".prefect" / "run.log", "").parent).name == "slipread.db"


def test_a_workspace_keeps_its_history_and_its_password(tmp_path):
    ours = saved(tmp_path / "prefect.db", "runs of an earlier release")
    saved(tmp_path / "serve.log", "")
    assert database_in(tmp_path) == ours
    password = password_in(saved(tmp_path / "auth", ""))  # as a full disk leaves it
    assert len(password) > 30
    assert password == password_in(tmp_path / "auth") != password_in(tmp_path / "another")


def test_the_notice_of_a_killed_serve_is_not_believed(tmp_path):
    notice = Serving("http://127.0.0.1:8700", "http://127.0.0.1:4200/api")
    with announced(tmp_path, notice):
        assert serving(tmp_path) == notice
        left = (tmp_path / ".prefect" / "serving.json").read_text()
    saved(tmp_path / ".prefect" / "serving.json", left)
    assert serving(tmp_path) is None
