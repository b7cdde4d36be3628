"""Resident memory over ten minutes of animation in the real window, on Linux.

The stored frames fill their budget in the first minutes, so the last third is compared with the middle one.
Arguments: an example's name, and the minutes.
"""

import os
import sys
from pathlib import Path

from tests.benchmarks.measure import report
from tests.ui.driver import standalone_user


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def main(example="island_reserves", minutes="10"):
    with standalone_user() as user:
        user.open_example(example)
        user.click("Play")
        samples = []
        for _ in range(60):
            user.pause(float(minutes))
            assert user.view.player.playing
            samples.append(resident_megabytes())
        print(f"{example}, year {user.view.player.moment.frame.time:,.0f}; MB:", *(f"{mb:.0f}" for mb in samples[5::6]))
    report("peak of the last third over that of the middle", max(samples[40:]) / max(samples[20:40]), at_most=1.02)


if __name__ == "__main__":
    main(*sys.argv[1:])
