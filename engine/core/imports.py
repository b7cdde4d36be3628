"""Lets only one thread import at a time.

Python locks each module by itself. When two threads enter a package by different doors, each comes to wait for the
other, and Python frees them by handing one a half-loaded module. NumPy then stays broken until the process ends.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

# An import that is stuck for this long is waiting for the thread that waits for it, which therefore goes ahead.
_STUCK_SECONDS = 30.0

# Statements, `import_module`, pickles and compiled code all load a module through this one function.
_machinery: Any = import_module("importlib._bootstrap")
_find_and_load = _machinery._find_and_load
_turn = threading.RLock()
_begun = 0


def import_in_turn() -> None:
    """From now on, in the whole process. Call it before any thread starts."""
    _machinery._find_and_load = _load_in_turn


@contextmanager
def turn_if_free() -> Iterator[bool]:
    """For a thread that must not wait. False while another thread is importing."""
    free = _turn.acquire(blocking=False)
    try:
        yield free
    finally:
        if free:
            _turn.release()


def _load_in_turn(name: str, *rest: Any) -> Any:
    global _begun
    module = sys.modules.get(name)
    loaded = module is not None and not getattr(getattr(module, "__spec__", None), "_initializing", False)
    if loaded or not _take_turn():
        return _find_and_load(name, *rest)
    try:
        _begun += 1
        return _find_and_load(name, *rest)
    finally:
        _turn.release()


def _take_turn() -> bool:
    seen = None
    while seen != _begun:
        seen = _begun
        if _turn.acquire(timeout=_STUCK_SECONDS):
            return True
    return False
