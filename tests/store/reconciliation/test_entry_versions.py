from tests.store.steps import enter
from tests.support import configured, results


def entered(workspace):
    return dict(results(workspace, "reconciliation", "ticket_id, entered_volume"))


def test_a_removed_row_is_withdrawn_until_it_is_back(either):
    enter(either, "A,1", "B,2")
    enter(either, "A,1", "B,3")
    enter(either, "A,1")
    assert (entered(either), results(either, "queue", "ticket_id")) == ({"A": 1}, [("A",)])
    enter(either, "A,1", "B,2", name="a copy of the first.csv")
    assert entered(either) == {"A": 1}
    enter(either, "A,1", "B,4")
    assert entered(either) == {"A": 1, "B": 4}
    enter(either)
    assert entered(either) == {}


def test_a_row_that_went_bad_is_not_withdrawn_until_it_is_removed(workspace):
    enter(workspace, "A,1", "B,2", "123000000001,3")
    enter(workspace, "A,1", "B,two", "123000000001,3")
    enter(workspace, "A,one", "B,two", "1.23E+11,3")
    assert entered(workspace) == {"A": 1, "B": 2, "123000000001": 3}
    enter(workspace, "A,1")
    assert entered(workspace) == {"A": 1}


def test_saving_a_file_again_does_not_undo_another_files_correction(workspace):
    enter(workspace, "A,1", "B,2", "C,3")
    enter(workspace, "A,10", "B,20", name="corrections.csv")
    enter(workspace, "A,1", "B,5")
    assert entered(workspace) == {"A": 10, "B": 5}
    enter(workspace, "B,20", name="corrections.csv")
    assert entered(workspace) == {"A": 1, "B": 5}


def test_the_next_days_export_under_the_same_name_withdraws_nothing(workspace):
    enter(workspace, "A,1")
    enter(workspace, "B,2")
    enter(workspace)  # a day without deliveries
    enter(workspace, "C,3", "D,4")
    enter(workspace, "C,3")
    assert entered(workspace) == {"A": 1, "B": 2, "C": 3}


def test_a_moving_window_can_be_told_to_withdraw_nothing(workspace):
    workspace = configured(workspace, "[entries]\nwithdraw_removed_rows = false")
    enter(workspace, "A,1", "B,2")
    enter(workspace, "B,2", "C,3")
    assert entered(workspace) == {"A": 1, "B": 2, "C": 3}
