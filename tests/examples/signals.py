#!/usr/bin/env python3
"""Writes the signals of the demo, the gallery and the tests as mono float WAV files.

    signals.py demo|two-tones|chirp|tone|eeg OUT.wav
"""

import math
import random
import struct
import sys
from collections.abc import Callable

TAU = 2 * math.pi
noise = random.Random(1)


def demo(t: float) -> float:
    """A sweep through nine octaves over a plucked arpeggio, a kick drum and a hi-hat."""
    sweep = 0.1 * math.sin(TAU * 30 * (2 ** (0.9 * t) - 1) / (0.9 * math.log(2)))
    step, age = divmod(t, 0.5)
    pitch = 220 * 2 ** ((0, 7, 12, 15, 19, 15, 12, 7)[int(step) % 8] / 12)
    pluck = sum(math.sin(TAU * pitch * k * age) * math.exp(-7 * k * age) / k for k in (1, 2, 3))
    kick = math.sin(TAU * (50 * (t % 1) - 4 * math.expm1(-30 * (t % 1)))) * math.exp(-12 * (t % 1))
    hat = noise.uniform(-1, 1) * math.exp(-90 * ((t + 0.25) % 0.5))
    return (sweep + 0.2 * pluck + 0.4 * kick + 0.15 * hat) * min(1, 10 * (10 - t))


def two_tones(t: float) -> float:
    """The paper's power signal."""
    return 4 * math.sin(TAU * (80 if t < 0.5 else 640) * t)


def chirp(t: float) -> float:
    """The paper's energy signal, from where its frequency falls below 512 Hz."""
    return math.sin(10 / t) / t if math.sqrt(10 / (TAU * 512)) < t < 0.25 else 0


def tone(t: float) -> float:
    return 0.5 * math.sin(TAU * 1000 * t)


def eeg(t: float) -> float:
    """Bursts of a 10 Hz rhythm in noise, on an offset."""
    return 100 + 0.3 * math.sin(TAU * 10 * t) * (t % 10 > 5) + noise.gauss(0, 0.05)


# The function, its sample rate, and its length in seconds.
SIGNALS: dict[str, tuple[Callable[[float], float], int, float]] = {
    "demo": (demo, 44100, 10),
    "two-tones": (two_tones, 8192, 1),
    "chirp": (chirp, 4096, 0.3),
    "tone": (tone, 16000, 2),
    "eeg": (eeg, 250, 60),
}


def write(name: str, path: str) -> None:
    function, rate, seconds = SIGNALS[name]
    count = round(rate * seconds)
    with open(path, "wb") as file:
        file.write(struct.pack("<4sI4s", b"RIFF", 36 + 4 * count, b"WAVE"))
        file.write(struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, 1, rate, 4 * rate, 4, 32))
        file.write(struct.pack("<4sI", b"data", 4 * count))
        file.write(struct.pack(f"<{count}f", *(function(i / rate) for i in range(count))))


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in SIGNALS:
        sys.exit(__doc__)
    write(sys.argv[1], sys.argv[2])
