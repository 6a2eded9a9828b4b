"""The launch lines of docs/recipes.md and docs/gallery.md run, and give the right results."""

import re
import shutil
import struct
import subprocess
import wave

import numpy as np

import pages
import tap

RECIPES = pages.sections(pages.ROOT / "docs" / "recipes.md")
NOT_RUN = {"Microphone to window", "In your own program"}
tested = set()


def recipe(heading):
    """Makes a test of a check on what the recipe has printed and written."""
    tested.add(heading)

    def run(folder):
        return "".join(pages.run_block(*block, folder) for block in RECIPES[heading])

    return lambda check: lambda folder: check(folder, lambda: run(folder))


def png_size(path):
    return struct.unpack(">II", path.read_bytes()[16:24])


def decoded_bytes(folder, name, caps):
    line = f"gst-launch-1.0 -q filesrc location={name} ! decodebin ! {caps} ! fdsink sync=false"
    return len(subprocess.check_output(line.split(), cwd=folder))


@recipe("Song to video with sound")
def test_video(folder, run):
    run()
    # The song has 77321 stereo samples at 44.1 kHz.
    assert decoded_bytes(folder, "song.webm", "video/x-raw") == 53 * 1280 * 720 * 3 // 2
    assert abs(decoded_bytes(folder, "song.webm", "audio/x-raw") / 8 - 77321) < 2048


@recipe("File to PNG")
def test_png(folder, run):
    run()
    assert png_size(folder / "song.png") == (1600, 600)


@recipe("Tensors to NumPy")
def test_numpy(folder, run):
    run()
    with wave.open(str(folder / "speech.wav")) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768
    raw = np.fromfile(folder / "speech.f32", np.float32).reshape(-1, 64)
    saved = np.load(folder / "speech.npz")
    assert len(raw) == -(-len(samples) // 160) and np.array_equal(saved["values"], raw)

    # The definition, on a real recording.
    size = 2**17
    spectrum, nu = np.fft.fft(samples, size), np.fft.fftfreq(size, 1 / 16000)
    for row in range(0, 56, 5):
        gain = 2 * np.exp(-0.5 * (2 * np.pi * (nu / saved["frequencies"][row] - 1)) ** 2)
        squares = abs(np.fft.ifft(spectrum * gain)[: 160 * len(raw)]) ** 2
        want = squares.reshape(-1, 160).mean(1)
        assert abs(10 ** (raw[:, row] / 10) - want).max() < 0.02 * want.max()


@recipe("Tensors into NNStreamer")
def test_nnstreamer(folder, run):
    if subprocess.run(["gst-inspect-1.0", "--exists", "tensor_aggregator"]).returncode:
        raise tap.Skip("needs NNStreamer")
    run()
    pages.run_block(*RECIPES["Tensors to NumPy"][0], folder)
    columns = np.fromfile(folder / "speech.f32", np.float32).reshape(-1, 64)
    windows = np.fromfile(folder / "windows.f32", np.float32).reshape(-1, 100, 64)
    want = [columns[start : start + 100] / 80 + 1 for start in (0, 50, 100, 150)]
    assert np.allclose(windows, want, atol=1e-6)


@recipe("Numbers on the bus")
def test_bus(folder, run):
    lines = run().splitlines()
    assert len(lines) == 5
    at_1000_hz = lines[1].split("magnitude")[1].split(",")[1].replace("(double)", "")
    assert abs(float(at_1000_hz) + 6.02) < 0.01


@recipe("Vibration or EEG")
def test_low_rates(folder, run):
    run()
    assert png_size(folder / "eeg.png") == (1280, 720)


@recipe("A whole corpus")
def test_corpus(folder, run):
    if not shutil.which("parallel"):
        raise tap.Skip("needs GNU parallel")
    for block in RECIPES["A whole corpus"]:
        pages.run_block(*block, folder)
        shutil.copy(folder / "corpus" / "two words!.flac", folder / "plain.flac")
        floats = "audioconvert ! audio/x-raw,format=F32LE,channels=1"
        for name, result in (("corpus/one.flac", "one.f32"), ("plain.flac", "two words!.f32")):
            columns = -(-decoded_bytes(folder, name, floats) // (4 * 441))
            assert (folder / "corpus" / result).stat().st_size == columns * 128 * 4
            (folder / "corpus" / result).unlink()


def test_no_recipe_is_left_out(folder):
    assert tested | NOT_RUN == set(RECIPES)


def test_gallery(folder):
    (folder / "images").mkdir()
    pages.draw(pages.ROOT / "docs" / "gallery.md", folder / "images")
    page = (pages.ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    for name in re.findall(r"\((images/.*)\)", page):
        assert png_size(folder / name) == png_size(pages.ROOT / "docs" / name)


tap.main(globals())
