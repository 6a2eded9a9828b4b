"""Long work: its memory, and its progress bar."""

import os
import pty
import re
import signal
import subprocess
import zipfile

import numpy as np

import tap
from cli import COMMAND, arrays, noise, run, shell, silence, wav, words


def peak_memory(arguments):
    """Through a shell, since a child's peak starts at its parent's."""
    if not os.path.exists("/usr/bin/time"):
        raise tap.Skip("needs the package time")
    return int(shell(f"/usr/bin/time -f %M {COMMAND} {arguments} 2>&1"))


def test_memory_is_flat(folder):
    shell(f"sox {wav(noise(8))} -b 16 short.flac; sox short.flac long.flac repeat 9")
    for output in ("npz --hop 32 --peaks 2", "csv --bands 32 --hop 80", "csv --table spectrum"):
        short, long = (peak_memory(f"{name}.flac -o a.{output}") for name in ("short", "long"))
        assert long <= 1.15 * short, (output, short, long)
    pictures = {"png --size 480x270": 140, "webm --size 64x36 --fps 2 --axes none": 3}
    for output, seconds in pictures.items():
        short, long = (
            peak_memory(f"{silence('a.wav', seconds * times)} -o a.{output}") for times in (1, 10)
        )
        assert long <= 1.15 * short, (output, short, long)


def test_a_long_archive_is_whole(folder):
    """MORLETCWT_LONG_TESTS=1 takes it past 4 GiB."""
    seconds = 540 if os.environ.get("MORLETCWT_LONG_TESTS") else 5
    samples = np.tile(noise(1)[:, 0], seconds)
    run(f"{wav(samples)} --hop 1 --min-frequency 200 -o a.npz")
    with zipfile.ZipFile("a.npz") as archive:
        assert archive.getinfo("values.npy").file_size == 128 + len(samples) * 128 * 4
    result = arrays("a.npz")
    assert result["times"][-1] == seconds - 0.5 / 16000
    first, last = result["values"][16000:32000], result["values"][-32000:-16000]
    assert first.min() > 0 and abs(first - last).max() < 1e-3 * first.max()


def test_a_terminal_shows_progress(folder):
    ours, theirs = pty.openpty()
    arguments = words(f"{silence('a.wav', 20000, 48000)} --preset sharp -o a.png")
    with subprocess.Popen(arguments, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as job:
        os.close(theirs)
        shown = b""
        while shown.count(b"left") < 2:
            shown += os.read(ours, 1000)
        job.send_signal(signal.SIGINT)
    assert re.match(rb"\r\033\[K\[#*\.+\] +\d+%  \d+:\d\d left", shown), shown
    assert os.read(ours, 100000).endswith(b"\r\033[K")


tap.main(globals(), furnished=False)
