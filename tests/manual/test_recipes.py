"""The launch lines of docs/recipes.md and docs/gallery.md run, and give the right results."""

import os
import re
import shutil
import subprocess
import wave

import numpy as np

import pages
import tap
from media import brightness, decode, frames, launch, png_size, write_wav

RECIPES = pages.sections(pages.ROOT / "docs" / "recipes.md")
NOT_RUN = {"Microphone to window", "In your own program", "When it goes wrong"}
tested = set()
# Where the data lie in a picture of 1280×720 with axes.
PLOT = np.s_[16:660, 94:1164]


def recipe(heading):
    """Makes a test of a check on what the recipe has printed and written."""
    tested.add(heading)

    def run(folder):
        return "".join(pages.run_block(*block, folder) for block in RECIPES[heading])

    return lambda check: lambda folder: check(folder, lambda: run(folder))


def need(*elements):
    for element in elements:
        if subprocess.run(["gst-inspect-1.0", "--exists", element]).returncode:
            raise tap.Skip(f"needs {element}")


def sine(hz, rate):
    """Follows a frequency that is given for each sample."""
    return 0.5 * np.sin(2 * np.pi * np.cumsum(hz) / rate)


def ridge(path):
    """The height of the brightest pixel in each column of a 1280×720 plot, as a share of it."""
    plot = brightness(path)[PLOT]
    return 1 - (plot.argmax(0) + 0.5) / len(plot)


def speech(folder):
    with wave.open(str(folder / "speech.wav")) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768


@recipe("Song to MP4 or WebM")
def test_video(folder, run):
    need("x264enc", "avenc_aac")
    # Longer than an ordinary queue, and than what x264enc holds.
    loop = "! audioconvert ! flacenc ! filesink location=song.flac"
    write_wav(folder / "four.wav", 44100, sine(np.full(4 * 44100, 440), 44100))
    launch(folder, f"filesrc location=four.wav ! wavparse {loop}")
    run()
    for film in (folder / "song.mp4", folder / "song.webm"):
        assert len(decode(film, "video/x-raw,format=I420")) == 120 * 1280 * 720 * 3 // 2
        sound = np.frombuffer(decode(film, "audio/x-raw,format=F32LE"), np.float32)
        assert abs(len(sound) - 4 * 44100) < 2048 and abs(np.mean(sound**2) - 0.125) < 0.005
    assert all(tag in (folder / "song.mp4").read_bytes() for tag in (b"avc1", b"mp4a"))


@recipe("Over a film")
def test_overlay(folder, run):
    need("x264enc", "avenc_aac")
    launch(
        folder,
        "videotestsrc num-buffers=90 pattern=green ! video/x-raw,format=I420,width=1280,height=720"
        " ! x264enc speed-preset=ultrafast ! mp4mux name=mux ! filesink location=film.mp4"
        " audiotestsrc num-buffers=300 samplesperbuffer=441 freq=1000 ! avenc_aac ! mux.",
    )
    run()
    film = frames(folder / "overlay.mp4", 1280, 720)
    covered = np.flatnonzero(film[80, :, 1200, 0] > 128)
    line = 720 - 240 * np.log(1000 / 30) / np.log(19845 / 30)
    assert len(film) in (90, 91) and len(covered) and abs(covered - line).max() < 4
    assert film[80, 500, 1200, 1] > 200 and len(decode(folder / "overlay.mp4", "audio/x-raw"))


@recipe("A figure for print")
def test_figure(folder, run):
    run()
    figure = brightness(folder / "figure.png")
    assert figure.shape == (1200, 2100) and figure[0, 0] == 255
    for column, hz in ((600, 80), (1400, 640)):
        inside = figure[45:1045, column]
        row = 1054 - 1016 * np.log(hz / 20) / np.log(3686.4 / 20)
        assert inside.min() < 16 and abs(45 + np.median(np.flatnonzero(inside < 64)) - row) < 4


def write_steps(folder):
    """75 s of a tone that starts at 50 Hz, and rises by half an octave every ten seconds."""
    samples = sine(50 * 2 ** (np.arange(75 * 8000) // 80000 / 2), 8000)
    write_wav(folder / "long.wav", 8000, samples)
    return samples


def expect_step(path, step):
    height = np.log(50 * 2 ** (step / 2) / 20) / np.log(3600 / 20)
    assert abs(ridge(path)[12:-12] - height).max() < 0.01, path


@recipe("One PNG per ten seconds")
def test_pages(folder, run):
    write_steps(folder)
    run()
    assert len(list(folder.glob("page-*.png"))) == 8
    for step in range(7):
        expect_step(folder / f"page-{step:03}.png", step)


@recipe("Part of a file")
def test_excerpt(folder, run):
    samples = write_steps(folder)
    # The element would warn of these if it read them.
    samples[8000 : 59 * 8000] = samples[71 * 8000 :] = np.nan
    write_wav(folder / "long.wav", 8000, samples)
    assert not run()
    expect_step(folder / "part.png", 6)

    line = "audiotestsrc num-buffers=10 samplesperbuffer=8000 timestamp-offset={} ! audio/x-raw,"
    line += "rate=8000 ! morletcwt mode=overview axes=hz ! videoconvert ! pngenc ! fdsink"
    for seconds in (0, 60):
        (folder / "same.png").write_bytes(launch(folder, line.format(seconds * 10**9)))
        labels = [brightness(folder / name)[PLOT[0].stop :] for name in ("part.png", "same.png")]
        assert np.array_equal(*labels) == (seconds == 60)


@recipe("Bats")
def test_bats(folder, run):
    age = np.arange(384000 // 4) % 38400
    write_wav(folder / "bats.wav", 384000, sine(80000 - 10 * age, 384000) * (age < 3840))
    run()
    heights = ridge(folder / "bats.png")
    for sample in (1000, 38400 + 2000, 2 * 38400 + 3000):
        hz = 15000 + 135000 * heights[sample * len(heights) // len(age)]
        assert abs(hz - (80000 - 10 * (sample % 38400))) < 1500


@recipe("Vibration or EEG")
def test_low_rates(folder, run):
    run()
    plot = brightness(folder / "eeg.png")[PLOT]
    assert abs(ridge(folder / "eeg.png")[-40] - np.log(10) / np.log(60)) < 0.02
    # Without the reflection, the offset's edges would outshine the rhythm.
    assert plot[:, -40].max() > 200 and plot[-50:, 0].max() < 128


@recipe("Tensors to NumPy")
def test_numpy(folder, run):
    run()
    samples = speech(folder)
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


def test_columns_per_second(folder):
    write_wav(folder / "speech.wav", 22050, np.zeros(60 * 22050))
    assert len(decode(folder / "speech.wav", "morletcwt bands=1 ! other/tensors")) == 6014 * 4
    # The resampler's last samples follow decodebin's STREAM_GROUP_DONE, and are no new run.
    pages.run_block(*RECIPES["Tensors to NumPy"][0], folder)
    assert (folder / "speech.f32").stat().st_size == 6000 * 64 * 4


@recipe("Rows on notes")
def test_notes(folder, run):
    run()
    for name, first, count in (("cqt", 24, 84), ("piano", 21, 88)):
        midi = 69 + 12 * np.log2(np.load(folder / f"{name}.npz")["frequencies"] / 440)
        assert len(midi) == count and np.allclose(midi, first + np.arange(count), atol=1e-4)


@recipe("The strongest frequency")
def test_vibrato(folder, run):
    def cents(seconds):
        return 50 * np.sin(2 * np.pi * 6 * seconds)

    hz = 440 * 2 ** (cents(np.arange(32000) / 16000) / 1200)
    write_wav(folder / "voice.wav", 16000, sine(hz, 16000) + 0.5 * sine(2 * hz, 16000))
    run()
    found = 1200 * np.log2(np.load(folder / "hz.npy") / 440)
    assert abs(found - cents(np.load(folder / "voice.npz")["times"]))[5:-5].max() < 5


@recipe("Audio back from coefficients")
def test_resynthesis(folder, run):
    run()
    given, back = speech(folder), np.load(folder / "audio.npy")
    hz = np.fft.rfftfreq(len(given), 1 / 16000)
    given, back = (np.fft.rfft(x * np.hanning(len(x))) for x in (given, back))
    for low, high, gain in ((60, 700, 1), (1400, 2100, 0), (4200, 5000, 1)):
        band = (hz > low) & (hz < high)
        assert np.linalg.norm((back - gain * given)[band]) < 1e-3 * np.linalg.norm(given[band])


@recipe("Cameras and network microphones")
def test_lost_packets(folder, run):
    # Six seconds of tone, of which each second but the last lacks its last tenth.
    source = "audiotestsrc samplesperbuffer=1600 num-buffers={} timestamp-offset={} ! all."
    parts = " ".join(source.format(9 + second // 5, second * 10**9) for second in range(6))
    sink = "audio/x-raw,format=S16LE,rate=16000 ! matroskamux ! filesink location=lossy.mka"
    launch(folder, f"concat name=all adjust-base=false ! {sink} {parts}")
    os.environ["CAMERA"] = (folder / "lossy.mka").as_uri()
    run()
    loudest = np.fromfile(folder / "camera.f32", np.float32).reshape(6, 100, 128)[..., 60:].max(2)
    assert (loudest[:, 5:85] > -3).all() and (loudest[:5, 95] < -80).all()


@recipe("Tensors into NNStreamer")
def test_nnstreamer(folder, run):
    need("tensor_aggregator")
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


@recipe("A whole corpus")
def test_corpus(folder, run):
    if not shutil.which("parallel"):
        raise tap.Skip("needs GNU parallel")
    for block in RECIPES["A whole corpus"]:
        pages.run_block(*block, folder)
        shutil.copy(folder / "corpus" / "two words!.flac", folder / "plain.flac")
        floats = "audioconvert ! audio/x-raw,format=F32LE,channels=1"
        for name, result in (("corpus/one.flac", "one.f32"), ("plain.flac", "two words!.f32")):
            columns = -(-len(decode(folder / name, floats)) // (4 * 441))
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
