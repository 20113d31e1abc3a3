import pytest

from tests.support import configured


@pytest.fixture(params=["sqlite", "postgresql"])
def either(request, workspace):
    """A workspace on each kind of ledger."""
    settings = "[accept]\naudit_share = 0\n"
    if request.param == "postgresql":
        settings += f'[storage]\nledger = "{request.getfixturevalue("postgresql")}"'
    workspace = configured(workspace, settings)
    yield workspace
    workspace.ledger.engine.dispose()
