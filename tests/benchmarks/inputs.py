"""The benchmark's audio: a minute of Debian's sonic-pi-samples, and variations on it."""

import subprocess
from pathlib import Path

import numpy as np
import numpy.typing as npt

RATE = 48000
SECONDS = 60
RECORDINGS = Path("/usr/share/sonic-pi/samples")

Samples = npt.NDArray[np.float32]


def music(channels: int) -> Samples:
    files = sorted(RECORDINGS.glob("loop_*.flac")) + sorted(RECORDINGS.glob("guit_*.flac"))
    if not files:
        raise SystemExit(f"No recordings in {RECORDINGS}: install sonic-pi-samples.")
    to_floats = ["-ac", str(channels), "-ar", str(RATE), "-f", "f32le", "-"]
    decoded = b"".join(
        subprocess.check_output(["ffmpeg", "-v", "error", "-i", str(f), *to_floats]) for f in files
    )
    return np.resize(np.frombuffer(decoded, "<f4"), SECONDS * RATE * channels)


def write_sound_files(folder: Path) -> None:
    """A minute of stereo FLAC, and 300 clips of a second such as a speech corpus has."""
    song, clips = folder / "stereo.flac", folder / "clips"
    from_floats = ["-t", "f32", "-r", str(RATE), "-c", "2", "-"]
    samples = (music(2) / 2).tobytes()
    subprocess.run(["sox", *from_floats, "-b", "16", song], input=samples, check=True)
    clips.mkdir()
    cut = "trim 0 1 : newfile : restart".split()
    subprocess.run(["sox", *[song] * 5, "-r", "16k", "-c", "1", clips / "c.wav", *cut], check=True)


def write_all(folder: Path) -> None:
    write_sound_files(folder)
    song = music(1)
    noise = np.random.default_rng(1).normal(size=len(song))
    song.tofile(folder / "music.f32")
    np.tile(song, 10).tofile(folder / "long.f32")
    np.stack([np.roll(song, i * RATE) for i in range(8)], 1).tofile(folder / "eight.f32")
    np.stack([song, np.roll(song, RATE)], 1)[: SECONDS * 44100].tofile(folder / "stereo.f32")
    for name, scale in (("noise", 0.1), ("silence", 0), ("1e-20", 1e-20), ("1e-40", 1e-40)):
        (noise * scale).astype("<f4").tofile(folder / f"{name}.f32")
