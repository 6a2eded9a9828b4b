"""The blocks of the README, the recipes, the gallery and others run, and give the right results."""

import os
import re
import shutil
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np

import pages
import tap
from media import brightness, decode, frames, launch, png_size, write_wav

RECIPES = pages.sections(pages.ROOT / "docs" / "recipes.md")
NOT_RUN = {"In your own program", "When it goes wrong"}
tested = set()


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


def plot_of(path):
    """The brightness of the data in a dark picture with axes: what lies inside the grey frame."""
    pixels = frames(path, *png_size(path))[0].astype(int)
    grey = (np.ptp(pixels, axis=2) < 12) & (pixels.min(2) > 80)
    top, *_, bottom = np.flatnonzero(grey.mean(1) > 0.7)
    left, right, *_ = np.flatnonzero(grey.mean(0) > 0.7)
    return pixels[top + 1 : bottom, left + 1 : right].mean(2)


def ridge(path):
    """The height of the brightest pixel in each column of a plot, as a share of it."""
    plot = plot_of(path)
    return 1 - (plot.argmax(0) + 0.5) / len(plot)


def speech(folder):
    with wave.open(str(folder / "speech.wav")) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768


def page_blocks(page, folder):
    sections = pages.sections(pages.ROOT / "docs" / page).values()
    blocks = [block for blocks in sections for block in blocks if block[0] != "console"]
    return "".join(pages.run_block(*block, folder) for block in blocks)


def first_block(page):
    return re.search(r"^```sh\n(.*?)^```", (pages.ROOT / page).read_text("utf-8"), re.M | re.S)[1]


def shorten_song(folder):
    write_wav(folder / "song.flac", 44100, sine(np.full(22050, 440), 44100))


def test_the_readme(folder):
    need("x264enc", "avenc_aac")
    shorten_song(folder)
    pages.run_block("sh", first_block("README.md"), folder)
    assert abs(np.median(ridge(folder / "song.png")) - np.log(440 / 30) / np.log(19845 / 30)) < 0.01
    assert len(frames(folder / "song.mp4", 1280, 720)) == 15
    power = np.load("song.npz")["values"]
    readme = (pages.ROOT / "README.md").read_text("utf-8")
    pages.run_block("sh", re.findall(r"^gst-launch-1.0 (?:.*\\\n)*.*", readme, re.M)[2], folder)
    assert np.allclose(10 ** (np.load("song.npz")["values"] / 10), 2 * power, 1e-3, 1e-12)


def test_the_page_of_the_command(folder):
    need("x264enc", "avenc_aac")
    shorten_song(folder)
    page_blocks("command.md", folder)
    assert len(frames(folder / "phone.mp4", 540, 960)) == 15
    assert np.loadtxt("spectrum.csv", delimiter=",", skiprows=1).shape == (128, 4)
    assert np.load("features/two words!.npz")["values"].shape[1] == 64


def test_the_pages_of_python_and_of_files(folder):
    printed = page_blocks("python.md", folder).strip()
    assert f"prints `{printed}`" in (pages.ROOT / "docs/python.md").read_text("utf-8"), printed
    assert png_size(folder / "figure.png") == (800, 400)
    pages.run_block("sh", first_block("docs/files.md"), folder)
    lines = np.loadtxt("song.csv", delimiter=",", skiprows=1)
    assert lines.shape[1] == 33 and np.array_equal(lines[:, 0], np.load("song.npz")["times"])


@recipe("Over a film")
def test_overlay(folder, run):
    need("x264enc", "avenc_aac")
    if not shutil.which("ffprobe"):
        raise tap.Skip("needs FFmpeg")
    mute = "videotestsrc num-buffers=36 pattern=green ! video/x-raw,format=I420,width=1280,"
    mute += "height=720,framerate=24/1 ! x264enc speed-preset=ultrafast ! mp4mux name=mux"
    mute += " ! filesink location=film.mp4"
    sound = "audiotestsrc num-buffers=148 samplesperbuffer=441 freq=1000 ! avenc_aac ! mux."
    launch(folder, f"{mute} {sound}")
    run()
    film = frames(folder / "overlay.mp4", 1280, 720)
    covered = np.flatnonzero(film[30, :, 1200, 0] > 128)
    line = 720 - 240 * np.log(1000 / 30) / np.log(19845 / 30)
    assert len(film) in (36, 37) and len(covered) and abs(covered - line).max() < 4
    assert film[30, 500, 1200, 1] > 200 and len(decode(folder / "overlay.mp4", "audio/x-raw"))

    launch(folder, mute.replace("36", "2"))
    assert "no audio track" in failure_of(run)


def failure_of(run):
    try:
        run()
    except RuntimeError as error:
        return str(error)
    raise AssertionError("it did not fail")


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


def test_excerpt(folder):
    samples = write_steps(folder)
    # The element would warn of these if it read them.
    samples[8000 : 59 * 8000] = samples[71 * 8000 :] = np.nan
    write_wav(folder / "long.wav", 8000, samples)
    script = f"{sys.executable} excerpt.py long.wav 60 70 script.png axes=hz"
    command = "morletcwt long.wav --start 1:00 --end 1:10 --title '' -o part.png"
    assert not pages.run_block("sh", f"{script}; {command}", folder)
    assert np.array_equal(brightness(folder / "script.png"), brightness(folder / "part.png"))
    expect_step(folder / "part.png", 6)

    line = "audiotestsrc num-buffers=10 samplesperbuffer=8000 timestamp-offset={} ! audio/x-raw,"
    line += "rate=8000 ! morletcwt mode=overview axes=hz ! videoconvert ! pngenc ! fdsink"
    for seconds in (0, 60):
        (folder / "same.png").write_bytes(launch(folder, line.format(seconds * 10**9)))
        labels = [brightness(folder / name)[660:] for name in ("part.png", "same.png")]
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
    plot = plot_of(folder / "eeg.png")
    assert abs(ridge(folder / "eeg.png")[-40] - np.log(10) / np.log(60)) < 0.02
    # Without the reflection, the offset's edges would outshine the rhythm.
    assert plot[:, -40].max() > 200 and plot[-50:, 0].max() < 128


def speech_levels(folder):
    pages.run_block("sh", "morletcwt speech.wav -o a.npz --bands 64 --quantity db", folder)
    return np.load("a.npz")


def test_a_real_recording_follows_the_definition(folder):
    samples, saved = speech(folder), speech_levels(folder)
    raw = saved["values"]
    assert len(raw) == -(-len(samples) // 160)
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
    resampled = "audioresample ! audio/x-raw,rate=16000 ! morletcwt bands=1 ! other/tensors"
    assert len(decode(folder / "speech.wav", resampled)) == 6000 * 4


@recipe("Rows on notes")
def test_notes(folder, run):
    run()
    for name, first, count in (("cqt", 24, 84), ("piano", 21, 88)):
        midi = 69 + 12 * np.log2(np.load(folder / f"{name}.npz")["frequencies"] / 440)
        assert len(midi) == count and np.allclose(midi, first + np.arange(count), atol=1e-4)


@recipe("A CSV of samples to a figure")
def test_csv_of_samples(folder, run):
    times = np.arange(900) / 300
    rows = [f"{t:.4f},{9.81 + np.sin(2 * np.pi * 40 * t):.5f}" for t in times]
    Path("samples.csv").write_text("\n".join(["time,x", *rows]))
    run()
    height = np.log(40 / 1.35) / np.log(135 / 1.35)
    assert abs(np.median(ridge(folder / "samples.png")) - height) < 0.01
    want = Path("samples.png").read_bytes()

    german = [row.replace(",", ";").replace(".", ",") + ";" for row in rows]
    Path("samples.csv").write_text("\r\n".join(["\ufeffRun 7;;", "", "Zeit;x;", *german, ";;"]))
    run()
    assert Path("samples.png").read_bytes() == want
    Path("samples.csv").write_text("\n".join(rows[:100] + rows[101:]))
    assert "AssertionError: the times" in failure_of(run)


@recipe("Group velocity from two sensors")
def test_group_velocity(folder, run):
    # Bending waves: the wavenumber is √ω / a, so the group velocity is 2·a·√ω.
    a, omega = 2.0, 2 * np.pi * np.fft.rfftfreq(2**14, 1 / 96000)
    pulse = np.exp(-0.01j * omega - (omega / 1.5e5) ** 4) * -np.expm1(-((omega / 600) ** 2))
    sensors = [np.fft.irfft(pulse * np.exp(-1j * np.sqrt(omega) / a * x)) for x in (1, 3)]
    write_wav(folder / "pulse.wav", 96000, np.stack(sensors, 1))
    run()
    hz, near, _, velocity = np.loadtxt("velocity.csv", delimiter=",", skiprows=1).T
    want = 2 * a * np.sqrt(2 * np.pi * hz)
    assert len(hz) == 25 and abs(velocity / want - 1).max() < 0.005
    assert abs(near - 0.01 - 1 / want).max() < 3e-5


@recipe("Decay time per band")
def test_decay_times(folder, run):
    t = np.arange(3 * 16000) / 16000
    # One mode at a time, so that no slower neighbour leaks into its row.
    for row, (hz, seconds) in {0: (125, 0.08), 2: (500, 1.5), 5: (4000, 0.3)}.items():
        mode = np.sin(2 * np.pi * hz * t) * 10 ** (-3 * t / seconds)
        write_wav(folder / "response.wav", 16000, mode)
        found = re.fullmatch(rf"{hz} Hz: (.*) s", run().splitlines()[row])
        assert abs(float(found[1]) / seconds - 1) < 0.1, found


@recipe("Audio back from coefficients")
def test_resynthesis(folder, run):
    language, text = RECIPES["Audio back from coefficients"][0]
    for sigma_limit, bound in (("0.02", 3e-3), ("0", 1e-3)):
        pages.run_block(language, text.replace("0.02", sigma_limit), folder)
        given, back = speech(folder), np.load(folder / "audio.npy")
        hz = np.fft.rfftfreq(len(given), 1 / 16000)
        given, back = (np.fft.rfft(x * np.hanning(len(x))) for x in (given, back))
        for low, high, gain in ((60, 150, 1), (150, 700, 1), (1400, 2100, 0), (4200, 5000, 1)):
            band = (hz > low) & (hz < high)
            error = np.linalg.norm((back - gain * given)[band]) / np.linalg.norm(given[band])
            assert error < bound, (sigma_limit, low, error)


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
    columns = speech_levels(folder)["values"]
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
    write_wav(folder / "corpus/slow.flac", 22050, np.zeros(3 * 22050))
    for block in RECIPES["A whole corpus"]:
        pages.run_block(*block, folder)
        for name in ("one", "two words!", "slow"):
            saved = dict(np.load(f"corpus/{name}.npz"))
            assert (saved["rate"], saved["hop"], saved["frequencies"][-1]) == (16000, 160, 7200)
            os.remove(f"corpus/{name}.npz")
        assert saved["values"].shape == (300, 128)


def test_no_recipe_is_left_out(folder):
    assert tested | NOT_RUN == set(RECIPES)


def test_gallery(folder):
    (folder / "images").mkdir()
    pages.draw(pages.ROOT / "docs" / "gallery.md", folder / "images")
    page = (pages.ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    for name in re.findall(r"\((images/.*)\)", page):
        assert png_size(folder / name) == png_size(pages.ROOT / "docs" / name)


tap.main(globals())
