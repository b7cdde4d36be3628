import threading

import pytest
from PySide6.QtWidgets import QApplication

from tests.ui.shell.monkey import Monkey
from ui import jobs


@pytest.mark.parametrize(
    ("example", "action", "last_click"),
    [
        ("meadow_butterfly", Monkey.plan_a_crossing, "Build the best crossing"),
        ("moorea_grouper", Monkey.search_for_plans, "Make it a scenario"),
    ],
)
def test_random_use_goes_on_from_advice_that_was_taken(user, example, action, last_click):
    user.open_example(example)
    monkey = Monkey(user, seed=2)
    action(monkey, patience=120)
    assert last_click in monkey.used
    monkey.act(40)
    assert monkey.stale == []


def test_2000_random_actions_leave_no_crash_no_stale_result_and_no_leak(user):
    """pytest-qt fails the test on any exception in the window."""
    user.pause(0)
    widgets = len(QApplication.allWidgets())
    monkey = Monkey(user, seed=1)
    monkey.act(2000)
    assert monkey.checked >= 5
    assert monkey.stale == []

    if user.session:
        user.session.mark_saved(user.session.whole, None)
        user.window.documents.close()
    user.wait(lambda: not jobs.any_running(), 30)  # closing alone must stop every job
    assert len(QApplication.allWidgets()) <= widgets + 10
    pooled = ("refugia-job", "refugia-core")
    others = [t for t in threading.enumerate() if not t.name.startswith(pooled) and t is not threading.main_thread()]
    for thread in others:
        thread.join(10)  # a cancelled call into LAPACK runs to its end
    assert [thread.name for thread in others if thread.is_alive()] == []
