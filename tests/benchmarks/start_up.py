"""Start-up, each time in a new process, against importing PySide6 and pyqtgraph.

The gallery's time runs from starting the process to the end of its first painting. A first launch has an empty home
folder, and only what set-up leaves: Python's bytecode and the shipped kernels, which are made first if need be. After a
second an example is opened, and the window's longest pause is noted until the full answer is there. Each figure is
the median of three launches.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

from tests.benchmarks.measure import median_time, report

_WATCHED = """
import json, os, sys, time
import app.window
from app.cli import main

def watch():
    from PySide6.QtCore import QTimer
    from engine.examples import example_named

    application = start()
    seen, ticks = {}, []

    def tick():
        window = next(each for each in application.topLevelWidgets() if hasattr(each, "gallery"))
        if not seen:
            window.repaint()
            seen["gallery"] = time.time()
            QTimer.singleShot(1000, lambda: opening(window))
        if "clicked" in seen:
            ticks.append(time.time())
        if window.workspace:
            seen.setdefault("canvas", time.time())
            if window.workspace.session.current_answer:
                seen["answer"] = time.time()
                seen["pause"] = max(b - a for a, b in zip(ticks, ticks[1:]))
                finish(window)

    def opening(window):
        seen["clicked"] = time.time()
        ticks.append(seen["clicked"])
        window.documents.open_example(example_named(sys.argv[1]))

    def finish(window):
        timer.stop()
        print(json.dumps(seen), flush=True)
        application.exit()

    timer = QTimer(application, interval=5, timeout=tick)
    timer.start()
    return application

start, app.window.start_application = app.window.start_application, watch
main([])
"""


def launch(home, example):
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"} | {"REFUGIA_HOME": home}
    if "DISPLAY" not in environment:
        environment["QT_QPA_PLATFORM"] = "offscreen"
    begun = time.time()
    done = subprocess.run([sys.executable, "-c", _WATCHED, example], env=environment, capture_output=True, check=True)
    seen = json.loads(done.stdout)
    since_click = {key: seen[key] - seen["clicked"] for key in ("canvas", "answer")}
    return seen | since_click | {"gallery": seen["gallery"] - begun}


def first_and_later(example):
    rounds = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as home:
            rounds.append((launch(home, example), launch(home, example)))
    return [{key: median(seen[key] for seen in runs) for key in runs[0]} for runs in zip(*rounds, strict=True)]


def main():
    subprocess.run([sys.executable, "-m", "app.warm_up"], check=True)
    importing = [sys.executable, "-c", "import os, PySide6.QtWidgets, pyqtgraph; os._exit(0)"]
    baseline, _ = median_time(lambda: subprocess.run(importing, check=True), 5)
    print(f"importing PySide6 and pyqtgraph: {baseline:.2f} s")
    met = []
    for example in sys.argv[1:] or ("meadow_butterfly", "coast_one_or_four", "island_reserves", "moorea_grouper"):
        first, later = first_and_later(example)
        for when, seen in (("first", first), ("later", later)):
            print(f"      {example}, {when} launch: canvas {seen['canvas']:.2f} s, answer {seen['answer']:.2f} s")
            met.append(report(f"gallery ({seen['gallery']:.2f} s)", seen["gallery"] / baseline, at_most=2))
            met.append(report("longest pause", seen["pause"], at_most=0.2, unit="s"))
        met.append(report("first answer, against a later launch's", first["answer"] / later["answer"], at_most=3))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
