"""Writes the tests' audio files, and reads back pictures, films and the screen."""

import shutil
import struct
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import pages
import tap

# No test may reach the machine's own speakers, microphone or sound servers.
NO_DEVICES = ",".join(
    f"{system}{end}:0"
    for system in ("pulse", "pipewire", "alsa", "openal", "jackaudio", "oss", "oss4", "sndio")
    for end in ("src", "sink")
)


def write_wav(path: Path, rate: int, samples: NDArray[Any]) -> None:
    data = samples.astype("<f4").tobytes()
    header = struct.pack("<4sI4s", b"RIFF", 36 + len(data), b"WAVE")
    channels = samples.size // len(samples)
    frame = 4 * channels
    header += struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, channels, rate, frame * rate, frame, 32)
    path.write_bytes(header + struct.pack("<4sI", b"data", len(data)) + data)


def launch(folder: Path, line: str) -> bytes:
    return subprocess.check_output(["gst-launch-1.0", "-q", *line.split()], cwd=folder, timeout=120)


def decode(path: Path, caps: str) -> bytes:
    decoder = "decodebin"
    # If a film's picture is exposed too, gst-launch-1.0 now and then hangs on reading its sound.
    if caps.startswith("audio/"):
        decoder += " expose-all-streams=false caps=audio/x-raw"
    line = f"filesrc location={path.name} ! {decoder} ! {caps} ! fdsink sync=false"
    return launch(path.parent, line)


def png_size(path: Path) -> tuple[int, ...]:
    return struct.unpack(">II", path.read_bytes()[16:24])


def frames(path: Path, width: int, height: int) -> NDArray[np.uint8]:
    """As RGB, by frame, row and column."""
    pixels = np.frombuffer(decode(path, "videoconvert ! video/x-raw,format=RGBx"), np.uint8)
    return pixels.reshape(-1, height, width, 4)[..., :3]


def brightness(path: Path) -> NDArray[np.float64]:
    """Of a PNG, by row and column."""
    return np.asarray(frames(path, *png_size(path))[0].mean(2))


@contextmanager
def display(folder: Path) -> Iterator[dict[str, str]]:
    """The environment for a display of its own, whose BGRx pixels end the file Xvfb_screen0."""
    if not shutil.which("Xvfb"):
        raise tap.Skip("needs Xvfb")
    options = f"-displayfd 1 -noreset -nolisten tcp -screen 0 1280x720x24 -fbdir {folder}".split()
    with subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield pages.environment() | {
                "DISPLAY": f":{server.stdout.readline().strip()}",
                "GST_PLUGIN_FEATURE_RANK": f"{NO_DEVICES},ximagesink:MAX,fakeaudiosink:MAX",
            }
        finally:
            server.terminate()


def most_on_screen(folder: Path, command: list[str], count: Callable[[bytes], int]) -> int:
    """Runs a player with no sound card, and counts in the pixels of its display."""
    with display(folder) as environment:
        player = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE)
        most, deadline = 0, time.monotonic() + 60
        while player.poll() is None and time.monotonic() < deadline:
            most = max(most, count((folder / "Xvfb_screen0").read_bytes()))
            time.sleep(0.05)
        player.kill()
    printed = player.communicate()[0]
    assert player.returncode == 0 and b"GstMorletCwt" not in printed, printed
    return most
