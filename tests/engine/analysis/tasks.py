"""Tasks that a worker process can import."""

import multiprocessing
import os
import time


def square(index, progress):
    time.sleep(0.01)
    return index**2, os.getpid()


def die_in_a_worker(index, progress):
    if index and multiprocessing.parent_process():
        os._exit(1)
    return square(index, progress)


def hang_in_a_worker(index, progress):
    time.sleep(600 if index and multiprocessing.parent_process() else 0.01)
