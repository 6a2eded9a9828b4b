"""The delay from a tick to its frame, for each preset. latency.c takes it, in real time."""

import re
from pathlib import Path

from targets import verdict
from timing import execute

PRESETS = ("none", "music", "song", "sharp", "speech", "transients", "paper")
TARGET = "≤ 35"


def rows(programs: Path, pattern: str) -> list[list[str]]:
    def milliseconds(properties: str) -> list[float]:
        printed = execute([str(programs / "latency"), properties]).stdout
        return [float(word) * 1e3 for word in printed.split()]

    table = [["delay", "final values, ms", "max-look-ahead=0, ms", "longest, ms", "target", ""]]
    for preset in PRESETS:
        name = f"delay, {preset}"
        if re.search(pattern, name):
            print(name, flush=True)
            final, _ = milliseconds(f"preset={preset}")
            usual, longest = milliseconds(f"preset={preset} max-look-ahead=0")
            figures = [f"{final:.0f}", f"{usual:.1f}", f"{longest:.1f}"]
            table.append([name, *figures, f"{TARGET} ms", verdict(longest, TARGET)])
    return table
