from openpyxl import load_workbook

from ocr_core.reading import Kind
from slipread.cli import main
from tests.store.steps import rows_of
from tests.support import record, stated

BOX = {"serial_number": "CSQU3054383", "mass": "30480", "mass_unit": "kg", "mass_label": "GROSS"}
BOX |= {"mass_2": "2200", "mass_2_unit": "kg", "mass_2_label": "TARE"}
MOTOR = {"manufacturer": "=1+1", "serial_number": "0047", "voltage": "230/400", "power": "1.5"}


def exported(workspace, path, *flags):
    return main(["export", "plates", "-o", str(path), "--workspace", str(workspace.folder), *flags])


def test_a_row_for_each_plate(workspace, tmp_path, capsys):
    record(
        workspace,
        stated("box.jpg", Kind.PLATE, **BOX),
        stated("motor.jpg", Kind.PLATE, "serial_number", **MOTOR, page="7"),
        stated("ticket.jpg", volume=100),
    )
    assert exported(workspace, tmp_path / "a.csv") == exported(workspace, tmp_path / "a.xlsx") == 0
    assert "1 waits for review" in capsys.readouterr().out
    box, motor = rows_of(tmp_path / "a.csv")
    assert box.items() >= (BOX | {"status": "accepted", "unsure": "", "voltage": ""}).items()
    assert (motor["status"], motor["unsure"]) == ("review", "serial_number")
    assert (motor["manufacturer"], motor["page"], motor["own_page"]) == ("'=1+1", "1", "7")
    headings, _, cells = load_workbook(tmp_path / "a.xlsx")["plates"].values
    assert list(headings) == list(box)
    assert dict(zip(headings, cells, strict=True)).items() >= (MOTOR | {"power": 1.5}).items()
    assert exported(workspace, tmp_path / "de.csv", "--locale", "de_DE") == 0
    assert ";1,5;" in (tmp_path / "de.csv").read_text()


def test_no_plates_and_wrong_calls(workspace, tmp_path, capsys):
    record(workspace, stated("ticket.jpg", volume=100))
    assert exported(workspace, tmp_path / "a.csv") == 0
    assert (tmp_path / "a.csv").read_text().startswith("status,manufacturer,model,serial_number,")
    assert exported(workspace, tmp_path / "a.zip") == 2
    assert exported(workspace, tmp_path / "b.csv", "--new") == 2
    assert "Use .csv or .xlsx" in capsys.readouterr().err
    assert [path.name for path in tmp_path.glob("?.*")] == ["a.csv"]
