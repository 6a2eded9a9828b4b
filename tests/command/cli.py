"""Runs the command, and makes its inputs, in the current folder."""

import os
import shlex
import shutil
import struct
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import media
import pages
import tap

COMMAND = str(pages.command_path())
RATE = 16000
AWKWARD_NAME = "it's \"é\" ! a=b %20 \\ {name} 音.wav"
os.environ["GST_PLUGIN_FEATURE_RANK"] = media.NO_DEVICES


def words(arguments: str | list[str]) -> list[str]:
    return [COMMAND, *(shlex.split(arguments) if isinstance(arguments, str) else arguments)]


def call(arguments: str | list[str], status: int = 0, **how: Any) -> tuple[bytes, str]:
    """Its standard output and error."""
    how.setdefault("input", b"")
    done = subprocess.run(words(arguments), capture_output=True, timeout=120, **how)
    complaints = done.stderr.decode(errors="replace")
    assert done.returncode == status, (arguments, done.returncode, complaints)
    assert all(line.startswith("morletcwt: ") for line in complaints.splitlines()), complaints
    return done.stdout, complaints


def run(arguments: str | list[str], **how: Any) -> bytes:
    """It must succeed in silence."""
    output, complaints = call(arguments, **how)
    assert not complaints, (arguments, complaints)
    return output


def says(arguments: str | list[str], status: int, *phrases: str, **how: Any) -> None:
    """It must end so, with one line that has every phrase."""
    complaints = call(arguments, status, **how)[1]
    assert len(complaints.splitlines()) == 1, (arguments, complaints)
    assert all(phrase in complaints for phrase in phrases), (arguments, complaints)


def arrays(path: str = "out.npz") -> dict[str, Any]:
    with np.load(path) as file:
        return dict(file)


def saved(arguments: str, **how: Any) -> dict[str, Any]:
    run(f"{arguments} -o out.npz", **how)
    return arrays()


def shell(line: str, **how: Any) -> bytes:
    for program in ("sox", "ffmpeg", "ffprobe"):
        if program in line and not shutil.which(program):
            raise tap.Skip(f"needs {program}")
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", line.replace("ffmpeg ", "ffmpeg -nostdin -v error -y ")],
        capture_output=True,
        timeout=120,
        **how,
    )
    assert done.returncode == 0, (line, done.stdout[-500:], done.stderr)
    return bytes(done.stdout)


def tone(hz: float = 1000, seconds: float = 1, rate: int = RATE) -> NDArray[Any]:
    """At -6.02 dB."""
    return np.asarray(0.5 * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate))


def noise(seconds: float = 1, channels: int = 1) -> NDArray[Any]:
    return np.random.default_rng(1).uniform(-0.5, 0.5, (round(seconds * RATE), channels))


def click(at: float, seconds: float, rate: int = RATE) -> NDArray[Any]:
    samples = np.zeros(round(seconds * rate))
    samples[round(at * rate)] = 0.9
    return samples


def wav_header(rate: int, channels: int, size: int) -> bytes:
    """For 32-bit floats. Sizes wrap around, as they do for a careless recorder."""
    header = struct.pack("<4sI4s", b"RIFF", (36 + size) % 2**32, b"WAVE")
    frame = 4 * channels
    header += struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, channels, rate, frame * rate, frame, 32)
    return header + struct.pack("<4sI", b"data", size % 2**32)


def wav(samples: NDArray[Any], name: str = "a.wav", rate: int = RATE) -> str:
    data = samples.astype("<f4").tobytes()
    Path(name).write_bytes(wav_header(rate, samples.size // len(samples), len(data)) + data)
    return shlex.quote(name)


def silence(name: str, seconds: int, rate: int = RATE, channels: int = 1) -> str:
    """A sparse file, which takes no room."""
    header = wav_header(rate, channels, 4 * channels * rate * seconds)
    Path(name).write_bytes(header)
    os.truncate(name, len(header) + 4 * channels * rate * seconds)
    return name


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def leftovers() -> list[Path]:
    return list(Path().rglob(".morletcwt-*"))
