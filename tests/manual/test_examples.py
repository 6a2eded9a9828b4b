"""The example programs, on a file with an awkward name. The arguments are the two C programs."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np

import media
import pages
import tap

PLAYER, TENSORS = map(os.path.abspath, sys.argv[1:])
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
            run(sys.executable, pages.EXAMPLES / "excerpt.py", path, "0", "1", folder / "out"),
        ):
            assert done.returncode == 1 and str(path) in done.stderr, done.stderr


def test_excerpt_names_what_is_wrong(folder):
    for times, words in (("1 0.5", "no time"), ("a 1", "'a'"), ("5 6", "without any audio")):
        script = pages.EXAMPLES / "excerpt.py"
        done = run(sys.executable, script, tone(folder), *times.split(), folder / "out.png")
        assert done.returncode == 1 and words in done.stderr, done.stderr


def count_tone(screen):
    """Magma's colour for -6 dB, as BGR."""
    return screen.count(bytes.fromhex("9cdafd"))


def count_yellow(screen):
    """The top of magma, which the axes use only in their colour bar."""
    pixels = np.frombuffer(screen[-1280 * 720 * 4 :], np.uint8).reshape(720, 1280, 4)[:, :1100]
    return np.sum((pixels[..., 2] > 240) & (pixels[..., 1] > 190) & (pixels[..., 0] < 180))


def test_player_draws_in_a_window(folder):
    assert media.most_on_screen(folder, [PLAYER, tone(folder)], count_tone) > 500


def test_the_first_launch_line_of_the_readme_plays_and_draws(folder):
    readme = (pages.ROOT / "README.md").read_text(encoding="utf-8")
    line = re.findall(r"^gst-launch-1.0 (?:.*\\\n)*.*", readme, re.M)[0]
    shutil.copy(folder / "tone.wav", folder / "song.flac")
    assert "audio+vis" in line
    assert media.most_on_screen(folder, ["bash", "-c", f"exec {line}"], count_yellow) > 100


tap.main(globals())
