"""The paper's Table 1, with PyWavelets beside its three algorithms."""

import math
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pywt

import timing

EXPONENTS = range(8, 20)
PATIENCE = 2.5  # seconds; after a slower run an algorithm is left out

# Each algorithm's expected growth, by which its time is divided.
GROWTH: dict[str, tuple[str, Callable[[int], float]]] = {
    "direct": ("N²", lambda n: n * n),
    "fft": ("N log₂ N", lambda n: n * math.log2(n)),
    "streaming": ("N", lambda n: n),
    "PyWavelets": ("N log₂ N", lambda n: n * math.log2(n)),
}

Times = dict[str, dict[int, float]]


def time_pywavelets(exponent: int) -> float:
    samples = np.random.default_rng(1).normal(size=2**exponent).astype(np.float32)
    start = time.perf_counter()
    pywt.cwt(samples, 48000 / np.geomspace(187.5, 6000, 200), "cmor2.0-1.0", method="fft")
    return time.perf_counter() - start


def measure(programs: Path) -> Times:
    def once(name: str, exponent: int) -> float:
        if name == "PyWavelets":
            return time_pywavelets(exponent)
        return timing.run(timing.Job([str(programs / "algorithms"), name, str(exponent)])).seconds

    times: Times = {name: {} for name in GROWTH}
    for exponent in EXPONENTS:
        print(f"2^{exponent} samples", flush=True)
        for name, known in times.items():
            if max(known.values(), default=0) < PATIENCE:
                first = once(name, exponent)
                repeats = [once(name, exponent) for _ in range(4 if first < 0.5 else 0)]
                known[exponent] = statistics.median([first, *repeats])
    return times


def rows(times: Times) -> list[list[str]]:
    table = [["N"]]
    for name, (unit, _) in GROWTH.items():
        table[0] += [f"{name}, ms", f"ns / {unit}"]
    for exponent in EXPONENTS:
        table.append([f"2^{exponent}"])
        for name, (_, growth) in GROWTH.items():
            seconds = times[name].get(exponent)
            if seconds is None:
                table[-1] += ["", ""]
            else:
                table[-1] += [f"{seconds * 1e3:.1f}", f"{seconds * 1e9 / growth(2**exponent):.0f}"]
    return table
