"""The window, started as a user starts it, in a process of its own."""

import os
import subprocess
import sys

WATCHED = """
import os, sys, threading, time
import app.window
from app.cli import main

def slow_disk(event, details):
    if event == "exec" and getattr(details[0], "co_filename", "").endswith(os.path.join("numpy", "__init__.py")):
        # Whatever the order of the program's own imports, some thread comes in by a side door meanwhile.
        threading.Thread(target=__import__, args=("numpy.typing",)).start()
        time.sleep(1)

def qt_on_a_worker(event, details):
    is_qt = event == "import" and details[0].split(".")[0] in ("ui", "pyqtgraph", "PySide6")
    if is_qt and threading.current_thread() is not threading.main_thread():
        print(details[0], "was imported by a worker, which can crash PySide", flush=True)
        os._exit(1)

def watch():
    from PySide6.QtCore import QTimer
    from PySide6.QtGui import QFileOpenEvent
    from PySide6.QtWidgets import QMessageBox

    application = start()

    def look():
        for each in application.topLevelWidgets():
            if isinstance(each, QMessageBox):
                print(each.text(), flush=True)
                os._exit(1)
            session = hasattr(each, "documents") and each.documents.session
            if session and session.current_answer:
                print(session.current_answer.summary.sentence, flush=True)
                os._exit(0)

    if finder_file := os.environ.get("FINDER_FILE"):
        QTimer.singleShot(0, lambda: application.sendEvent(application, QFileOpenEvent(finder_file)))
    QTimer(application, interval=20, timeout=look).start()
    return application

sys.addaudithook(slow_disk)
sys.addaudithook(qt_on_a_worker)
start, app.window.start_application = app.window.start_application, watch
app.window.start_warm_up = lambda: None
main(sys.argv[1:])
"""


def verdict(*words, **environment):
    command = [sys.executable, "-c", WATCHED, *map(str, words)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, encoding="utf-8", timeout=180)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stdout + done.stderr
    return done.stdout


def test_a_study_named_on_the_command_line_is_answered_though_numpy_is_slow_to_load(study_file):
    assert verdict(study_file).startswith("Likely to die out")


def test_a_study_that_finder_asks_for_is_opened(study_file):
    assert verdict(FINDER_FILE=str(study_file)).startswith("Likely to die out")
