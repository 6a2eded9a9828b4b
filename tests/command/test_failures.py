"""Nothing is lost to a failure, a full disk or Ctrl-C."""

import fcntl
import io
import os
import resource
import signal
import stat
import struct
import subprocess
import termios
from pathlib import Path

import numpy as np

import tap
from cli import RATE, arrays, leftovers, noise, run, says, silence, tone, wait_until, wav, words

KINDS = ("npz", "csv", "png", "webm", "mp4")


def small(kind):
    return "--bands 8" if kind in ("npz", "csv") else "--size 320x180"


def test_a_failure_leaves_the_older_file(folder):
    wav(tone())
    for kind in KINDS:
        Path(f"a.{kind}").write_text("older")
        says(f"a.wav --min-frequency 9k -o a.{kind}", 1, "min-frequency")
        assert Path(f"a.{kind}").read_text() == "older" and not leftovers()


def test_a_full_disk(folder):
    wav(noise(0.5))
    for kind in KINDS:
        os.symlink("/dev/full", f"full.{kind}")
        says(f"a.wav {small(kind)} -o full.{kind}", 1, f"Cannot write full.{kind}", "disk is full")


def test_a_write_that_fails_midway_leaves_the_older_file(folder):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

    wav(noise(1))
    for output in ("a.npz", "a.npz --hop 1", "a.csv", "a.png"):
        Path(output[:5]).write_text("older")
        says(f"a.wav -o {output}", 1, "too large", preexec_fn=limit)
        assert Path(output[:5]).read_text() == "older" and not leftovers()


def test_an_output_that_cannot_be_made(folder):
    os.mkdir("folder.png")
    says(f"{wav(tone())} -o folder.png", 1, "Cannot write folder.png", "directory")
    says("a.wav -o a.wav/a.png", 1, "Cannot write a.wav/a.png", "Not a directory")


def test_an_output_keeps_its_link_and_its_permissions(folder):
    Path("real.npz").touch(0o600)
    os.symlink("real.npz", "link.npz")
    run(f"{wav(tone())} -o link.npz")
    assert os.path.islink("link.npz") and len(arrays("real.npz")["times"]) == 100
    assert stat.S_IMODE(os.stat("real.npz").st_mode) == 0o600
    run("a.wav -o new.npz", umask=0o027)
    assert stat.S_IMODE(os.stat("new.npz").st_mode) == 0o640
    run(["a.wav", "-o", "x" * 251 + ".npz"])


def test_an_output_can_be_a_pipe(folder):
    os.mkfifo("pipe.npz")
    with subprocess.Popen(words(f"{wav(noise(8))} -o pipe.npz")) as process:
        assert np.load(io.BytesIO(Path("pipe.npz").read_bytes()))["values"].shape == (800, 128)
    assert process.returncode == 0


def unread(pipe):
    return struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))[0]


def interrupt(arguments, samples, number=signal.SIGINT):
    """Once it has read the samples from a pipe, which stays open."""
    command = words(f"- --raw f32le --rate 16k {arguments}")
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as job:
        # It reads the last sample only after it has passed on all the others.
        for piece in (samples[:-1], samples[-1:]):
            job.stdin.write(piece.astype("<f4").tobytes())
            job.stdin.flush()
            wait_until(lambda: unread(job.stdin) == 0)
        job.send_signal(number)
        assert job.wait(60) == 128 + number and not job.stderr.read() and not leftovers()


def test_ctrl_c_finishes_a_valid_file(folder):
    interrupt("--frequencies 1k -o a.npz", tone())
    assert np.allclose(arrays("a.npz")["values"][5:95], 0.125, 1e-3)
    interrupt("--frequencies 1k -o a.csv", tone(), signal.SIGTERM)
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1).shape == (100, 2)
    interrupt("-o a.png", tone())
    assert Path("a.png").read_bytes().endswith(b"IEND\xaeB`\x82")
    interrupt("--size 320x180 -o a.mp4", tone())
    run("a.mp4 --frequencies 1k -o sound.npz")
    assert np.allclose(arrays("sound.npz")["values"][10:90], 0.125, 0.05)


def test_ctrl_c_begins_no_further_file(folder):
    files = " ".join(silence(f"{name}.wav", 10000, 48000) for name in "abc")
    with subprocess.Popen(words(f"{files} --jobs 1 -o {{name}}.csv")) as job:
        wait_until(lambda: any(path.stat().st_size for path in leftovers()))
        job.send_signal(signal.SIGINT)
    assert job.returncode == 130 and [path.name for path in Path().glob("*.csv")] == ["a.csv"]
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1).shape[1] == 129 and not leftovers()


def test_ctrl_c_before_any_audio_leaves_the_older_file(folder):
    Path("a.npz").write_text("older")
    os.mkfifo("pipe.wav")
    with subprocess.Popen(words("pipe.wav -o a.npz")) as job, open("pipe.wav", "wb"):
        job.send_signal(signal.SIGINT)
        assert job.wait(60) == 130 and Path("a.npz").read_text() == "older" and not leftovers()


def test_lines_of_a_live_table_do_not_wait(folder):
    arguments = "- --raw f32le --rate 16k --frequencies 1k -o -"
    with subprocess.Popen(words(arguments), stdin=-1, stdout=-1) as job:
        job.stdin.write(tone()[: RATE // 5].astype("<f4").tobytes())
        job.stdin.flush()
        assert job.stdout.readline() == b"time,1000\n"
        assert job.stdout.readline().startswith(b"0.005,")
        job.communicate()


tap.main(globals(), furnished=False)
