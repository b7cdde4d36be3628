import sys
import threading

import pytest
from PySide6.QtCore import QObject, QTimer

from ui.shell.loading import Loader


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Writes a module that nothing has imported yet."""
    monkeypatch.syspath_prepend(tmp_path)

    def write(name, text):
        (tmp_path / f"{name}.py").write_text(text)
        monkeypatch.setitem(sys.modules, name, None)
        del sys.modules[name]

    return write


def test_the_window_does_not_wait_for_a_workers_import(qapp, module):
    module("gate", "import threading\nentered, opened = threading.Event(), threading.Event()")
    module("slow", "import gate\ngate.entered.set()\nopened_by_the_window = gate.opened.wait(20)")
    module("some_view", "import threading\nthread = threading.current_thread()")
    gate, owner = __import__("gate"), QObject()
    threading.Thread(target=__import__, args=("slow",)).start()
    gate.entered.wait()
    QTimer.singleShot(100, gate.opened.set)

    Loader(owner).wait_for("some_view")

    assert sys.modules["slow"].opened_by_the_window
    assert sys.modules["some_view"].thread is threading.main_thread()


def test_a_view_that_cannot_be_loaded_does_not_hang_the_window(qapp, qtbot, module):
    module("broken_view", "raise ImportError('damaged')")
    owner = QObject()
    with qtbot.capture_exceptions() as raised:
        Loader(owner).wait_for("broken_view")
    assert [str(error) for _, error, _ in raised] == ["damaged"]
