"""The recipes of docs/measuring.md, on sounds whose answers are known."""

import re
import struct

import numpy as np

import media
import pages
import tap

BLOCKS = pages.sections(pages.ROOT / "docs" / "measuring.md")
RATE = 16000
T = np.arange(2 * RATE) / RATE


def follow(heading, folder):
    return "".join(pages.run_block(language, text, folder) for language, text in BLOCKS[heading])


def write_stereo(path, left, right):
    data = np.stack([left, right], 1).astype("<f4").tobytes()
    header = struct.pack("<4sI4s", b"RIFF", 36 + len(data), b"WAVE")
    header += struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, 2, RATE, 8 * RATE, 8, 32)
    path.write_bytes(header + struct.pack("<4sI", b"data", len(data)) + data)


def delayed(samples, seconds):
    hz = np.fft.rfftfreq(len(samples), 1 / RATE)
    return np.fft.irfft(np.fft.rfft(samples) * np.exp(-2j * np.pi * hz * seconds), len(samples))


def test_every_recipe_is_followed_here(folder):
    assert {heading for heading, blocks in BLOCKS.items() if blocks} == {
        "Peaks",
        "A tuner",
        "The delay between two microphones",
        "A picture calibrated in dB SPL",
    }


def test_peaks_follow_a_vibrato(folder):
    phase = 2 * np.pi * 1500 * T + 45 / 6 * np.sin(2 * np.pi * 6 * T)
    media.write_wav(folder / "whistle.wav", RATE, 0.1 * np.sin(phase))
    follow("Peaks", folder)
    time, hz, decibels = np.loadtxt(folder / "whistle.csv", delimiter=",", skiprows=1)[10:-10].T
    # A column of 10 ms averages the swing of 52 cents down by 0.6 %.
    assert abs(1200 * np.log2(hz / (1500 + 45 * np.cos(2 * np.pi * 6 * time)))).max() < 1
    assert len(time) == 180 and abs(decibels + 20).max() < 0.05


def test_tuner(folder):
    noise = np.random.default_rng(1).normal(0, 0.001, len(T))
    for name, hz, cents in (("E2", 82.4069, -13), ("B3", 246.942, 31)):
        pitch = hz * 2 ** (cents / 1200)
        partials = enumerate((0.1, 0.3, 0.2, 0.1, 0.05), 1)
        string = sum(a * np.sin(2 * np.pi * k * pitch * T) * np.exp(-k * T) for k, a in partials)
        media.write_wav(folder / "string.wav", RATE, string + noise)
        note, reading = follow("A tuner", folder).split()[:2]
        assert note == name and abs(float(reading) - cents) < 0.5, (note, reading)
    assert media.png_size(folder / "tuner.png") == (1280, 720)


def test_delay_between_two_microphones(folder):
    caps = "audioconvert ! audio/x-raw,format=F32LE"
    decoded = media.launch(folder, f"filesrc location=speech.wav ! wavparse ! {caps} ! fdsink")
    speech, random = np.frombuffer(decoded, "<f4"), np.random.default_rng(2)
    noises = random.normal(0, speech.std() / 10, (2, len(speech)))

    def measure(left, right):
        write_stereo(folder / "pair.wav", left, right)
        printed = follow("The delay between two microphones", folder)
        return [float(number) for number in re.findall(r"-?\d+\.\d+", printed)]

    for delay in (1.234, -4.321):
        heard = delayed(speech, delay / 1000) + delayed(speech, delay / 1000 + 0.011) / 3
        reading, fit = measure(speech + noises[0], heard + noises[1])
        assert abs(reading - delay) < 0.01 and fit > 0.7, (reading, fit)
    assert measure(*noises)[1] < 0.3


def level_in_picture(path):
    """The level in the plot's middle that is brightest, read off the colour bar as a user would."""
    picture = media.frames(path, 1280, 720)[0].astype(int)
    plot = picture[60:650, 500]
    brightest = plot[plot.sum(1).argmax()]
    bar = picture[:, 1190]
    inside = np.flatnonzero((bar.max(1) > bar.min(1)))
    share = (inside[-1] - inside[abs(bar[inside] - brightest).sum(1).argmin()]) / np.ptp(inside)
    return 20 + 80 * share


def test_picture_in_db_spl(folder):
    """The calibrator's 94 dB is recorded with an amplitude of 0.05."""
    media.write_wav(folder / "calibrator.wav", RATE, 0.05 * np.sin(2 * np.pi * 1003 * T))
    tone = 0.05 * 10 ** ((67 - 94) / 20) * np.sin(2 * np.pi * 315 * T)
    media.write_wav(folder / "street.wav", RATE, tone)
    follow("A picture calibrated in dB SPL", folder)
    assert abs(level_in_picture(folder / "street.png") - 67) < 0.5


def test_what_the_page_says_of_noise(folder):
    first, second = np.random.default_rng(3).normal(0, 0.1, (2, 20 * RATE))

    def values(left, right, properties):
        write_stereo(folder / "noise.wav", left, right)
        element = f"morletcwt frequencies=<2000> columns-per-buffer=1000 {properties}"
        line = f"filesrc location=noise.wav ! wavparse ! {element} ! other/tensors ! fdsink"
        return np.frombuffer(media.launch(folder, line), "<f4")

    third_octave = 0.01 * 2000 * (2 ** (1 / 6) - 2 ** (-1 / 6)) / (RATE / 2)
    assert abs(values(first, second, "omega0=7.7").mean() / third_octave - 1) < 0.03
    chance = values(first, second, "quantity=coherence hop=8")
    assert abs(chance.mean() - 0.17) < 0.015 and (chance > 0.5).mean() > 0.01
    longer = values(first, second, "quantity=coherence hop=8 coherence-window=16")
    assert abs(longer.mean() / chance.mean() - 1 / 4) < 0.04
    explained = values(first, first + second / 2, "quantity=coherence coherence-window=64")
    assert abs(explained.mean() - 0.8) < 0.01


tap.main(globals())
