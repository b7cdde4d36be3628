"""What the benchmarks share. Each is a script: `python -m tests.benchmarks.NAME`."""

import time


def best_time(work, repeats=3):
    """The least of several wall times, in seconds, and the work's result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def report(what, value, *, at_least=None, at_most=None, unit="×"):
    """Print a figure against its target, and return whether it is met."""
    met = value >= at_least if at_least is not None else value <= at_most
    target = f"at least {at_least:g}" if at_least is not None else f"at most {at_most:g}"
    print(f"{'met ' if met else 'MISS'}  {what}: {value:.4g} {unit} (target {target})", flush=True)
    return met
