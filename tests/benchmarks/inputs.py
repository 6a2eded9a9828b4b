"""The benchmark's audio: a minute of Debian's sonic-pi-samples, and variations on it."""

import struct
import subprocess
from pathlib import Path

import numpy as np
import numpy.typing as npt

RATE = 48000
SECONDS = 60
RECORDINGS = Path("/usr/share/sonic-pi/samples")

Samples = npt.NDArray[np.float32]


def music() -> Samples:
    files = sorted(RECORDINGS.glob("loop_*.flac")) + sorted(RECORDINGS.glob("guit_*.flac"))
    if not files:
        raise SystemExit(f"No recordings in {RECORDINGS}: install sonic-pi-samples.")
    to_floats = ["-ac", "1", "-ar", str(RATE), "-f", "f32le", "-"]
    decoded = b"".join(
        subprocess.check_output(["ffmpeg", "-v", "error", "-i", str(f), *to_floats]) for f in files
    )
    return np.resize(np.frombuffer(decoded, "<f4"), SECONDS * RATE)


def write_wav(path: Path, samples: Samples) -> None:
    channels = samples.size // len(samples)
    size = 4 * samples.size
    header = struct.pack(
        "<4sI4s4sIHHIIHH4sI",
        *(b"RIFF", 36 + size, b"WAVE"),
        *(b"fmt ", 16, 3, channels, RATE, 4 * channels * RATE, 4 * channels, 32),
        *(b"data", size),
    )
    path.write_bytes(header + samples.astype("<f4").tobytes())


def write_all(folder: Path) -> None:
    song = music()
    noise = np.random.default_rng(1).normal(size=len(song))
    song.tofile(folder / "music.f32")
    write_wav(folder / "music.wav", song)
    write_wav(folder / "long.wav", np.tile(song, 10))
    write_wav(folder / "eight.wav", np.stack([np.roll(song, i * RATE) for i in range(8)], 1))
    for name, scale in (("noise", 0.1), ("silence", 0), ("1e-20", 1e-20), ("1e-40", 1e-40)):
        write_wav(folder / f"{name}.wav", (noise * scale).astype(np.float32))
