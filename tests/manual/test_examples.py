"""The example programs, on a file with an awkward name. The arguments are the two C programs."""

import os
import shutil
import subprocess
import sys
import time

import numpy as np

import pages
import tap

PLAYER, TENSORS = sys.argv[1:]
NAME = "it's \"é\" ! a=b %20.wav"
# Python imports nothing under a name that is None in sys.modules.
WITHOUT_OVERRIDES = (
    "import runpy, sys; sys.modules['gi.overrides.Gst'] = None; sys.argv.pop(0);"
    "runpy.run_path(sys.argv[0], run_name='__main__');"
    "from gi.repository import Gst; assert not hasattr(Gst.Bin, 'make_and_add')"
)


def tone(folder):
    """Two seconds of 1000 Hz at amplitude 1/2."""
    return str(shutil.copy(folder / "tone.wav", folder / NAME))


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def check_to_numpy(folder, *python):
    rows = ("min-frequency=250", "bands-per-octave=12")
    done = run(*python, pages.EXAMPLES / "to_numpy.py", tone(folder), folder / NAME, *rows)
    assert done.returncode == 0, done.stderr
    saved = np.load(folder / f"{NAME}.npz")
    assert saved["values"].shape == (200, 59) and saved["frequencies"][24] == 1000
    assert np.allclose(saved["values"][10:-10, 24], 0.125, 1e-4)
    assert np.allclose(saved["times"], np.arange(200) / 100 + 0.005)
    spectrum = np.genfromtxt(folder / f"{NAME}.csv", delimiter=",", names=True)
    assert spectrum["frequency"][spectrum["power"].argmax()] == 1000
    assert abs(spectrum["bandpower"].sum() / 0.125 - 1) < 0.002


def test_to_numpy_with_the_overrides(folder):
    probe = "from gi.repository import Gst; Gst.Bin.make_and_add"
    if run(sys.executable, "-c", probe).returncode:
        raise tap.Skip("needs python3-gst-1.0")
    check_to_numpy(folder, sys.executable)


def test_to_numpy_without_the_overrides(folder):
    check_to_numpy(folder, sys.executable, "-c", WITHOUT_OVERRIDES)


def test_tensors(folder):
    lines = run(TENSORS, tone(folder)).stdout.splitlines()
    # The nearest of 128 rows from 20 to 7200 Hz is the 85th, 0.12 σ from the tone.
    assert len(lines) == 4 and lines[2] == "1.00 s: 981 Hz, peaking at -6.1 dB", lines


def test_bad_files_are_named(folder):
    (folder / "text.wav").write_text("This is no audio at all, but some words.\n" * 9)
    for path in (folder / "missing.wav", folder / "text.wav"):
        for done in (
            run(TENSORS, path),
            run(sys.executable, pages.EXAMPLES / "to_numpy.py", path, folder / "out"),
        ):
            assert done.returncode == 1 and str(path) in done.stderr, done.stderr


def test_player_draws_in_a_window(folder):
    if not shutil.which("Xvfb"):
        raise tap.Skip("needs Xvfb")
    options = f"-displayfd 1 -noreset -nolisten tcp -screen 0 1280x720x24 -fbdir {folder}".split()
    with subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE, text=True) as server:
        try:
            environment = os.environ | {
                "DISPLAY": f":{server.stdout.readline().strip()}",
                "GST_PLUGIN_FEATURE_RANK": "ximagesink:MAX,fakeaudiosink:MAX,pulsesink:0,"
                "alsasink:0,openalsink:0,jackaudiosink:0,osssink:0,oss4sink:0",
            }
            player = subprocess.Popen([PLAYER, tone(folder)], env=environment)
            seen, deadline = 0, time.monotonic() + 60
            while player.poll() is None and time.monotonic() < deadline:
                # Magma's colour for -6 dB, as BGR.
                screen = (folder / "Xvfb_screen0").read_bytes()
                seen = max(seen, screen.count(bytes.fromhex("9cdafd")))
                time.sleep(0.05)
            player.kill()
        finally:
            server.terminate()
    assert player.wait() == 0 and seen > 500, seen


tap.main(globals())
