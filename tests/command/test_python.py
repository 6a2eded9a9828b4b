"""The Python package."""

import os
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np

import media
import pages
import tap
from cli import AWKWARD_NAME, COMMAND, RATE, noise, saved, tone, wav

sys.path.insert(0, str(pages.ROOT / "gst" / "python"))
import morletcwt  # noqa: E402

os.environ["MORLETCWT_COMMAND"] = COMMAND
warnings.simplefilter("error")
SAMPLES = Path(__file__).resolve().parent / "format-1"


def fails(phrase, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except morletcwt.Error as error:
        assert phrase in str(error), str(error)
    else:
        raise AssertionError(f"no error with '{phrase}'")


def test_an_array_and_a_file_give_the_commands_result(folder):
    samples = noise(20, 2)
    want = saved(f"{wav(samples, AWKWARD_NAME)} --bands 9 --channel-mode separate --peaks 2")
    options = dict(bands=9, channel_mode="separate", peaks=2, omega0=None)
    for result in (
        morletcwt.transform(samples, rate=RATE, **options),
        morletcwt.transform(AWKWARD_NAME, **options),
        morletcwt.transform(Path(AWKWARD_NAME), **options),
        morletcwt.load("out.npz"),
    ):
        for key in ("values", "frequencies", "times", "peak_frequencies", "peak_power"):
            assert np.array_equal(getattr(result, key), want[key]), key
        assert (result.rate, result.hop, result.quantity) == (RATE, 160, "power")
        assert result.settings["channel-mode"] == "separate"
    assert "gi" not in sys.modules


def test_any_real_type_and_order(folder):
    whole = np.round(noise(0.2, 2) * 128)
    want = morletcwt.transform(whole / 256, RATE).values
    for samples, factor in (
        (np.asfortranarray(whole / 256), 1),
        (np.repeat(whole / 256, 2, 0)[::2].astype(">f4"), 1),
        ((whole / 256).astype(np.float16), 1),
        ((whole / 256).tolist(), 1),
        ((whole * 2**7).astype(">i2"), 1),
        ((whole * 2**23).astype(np.int32), 1),
        ((whole * 2**7 + 2**15).astype(np.uint16), 1),
        (whole.astype(np.int64), 256),
        (whole.astype(np.int8), 256),
    ):
        assert np.array_equal(morletcwt.transform(samples, RATE).values, want * factor**2)


def test_keywords_take_pythons_values(folder):
    result = morletcwt.transform(
        tone(),
        np.float64(1 / (3 / RATE - 2 / RATE)),
        frequencies=np.array([440.0, 1000]),
        quantity="dB",
        column_rate=Fraction(25, 2),
        gain=np.float32(-6),
        start=0.2,
        normalize=np.True_,
        support=np.int64(5),
    )
    assert result.peak_power is None and np.allclose(result.times, 0.24 + np.arange(10) * 0.08)
    assert abs(result.values[5, 1] + 12.02) < 0.01
    assert len(morletcwt.transform(noise(60), "16k", end="1s", frequencies=["A4"]).times) == 100


def test_draw(folder):
    names = ("Fz", "Cz")
    morletcwt.draw(noise(1, 2), "a.png", 250, unit="µV", size=(480, 270), channel_names=names)
    morletcwt.draw(wav(tone()), Path("-b/{name}.png"), title="--help")
    assert media.png_size(Path("a.png")) == (480, 270)
    assert media.png_size(Path("-b/a.png")) == (1280, 720)


def test_mistakes_are_errors_that_say_so(folder):
    samples, transform = tone(), morletcwt.transform
    fails("transposed", transform, np.stack([samples, samples]), RATE)
    fails("transposed", transform, np.zeros((8, 30)), RATE)
    fails("whole number", transform, samples, 173.61)
    fails("rate", transform, samples)
    fails("--rate takes 1 to", transform, samples, 0)
    fails("real", transform, samples * 1j, RATE)
    fails("(samples, channels)", transform, np.zeros((4, 4, 4)), RATE)
    fails("no samples", transform, [], RATE)
    fails("masked", transform, np.ma.masked_less(samples, 0), RATE)
    fails("resample", transform, "a.wav", RATE)
    fails("gone.wav: No such file", transform, "gone.wav")
    fails("5 to 200", transform, noise(60), RATE, omega0=3)
    fails("did you mean --min-frequency", transform, samples, RATE, min_freqency=3)
    fails("min-frequency=9000", transform, samples, RATE, min_frequency=9000)
    fails("comma", morletcwt.draw, samples, "a.png", RATE, channel_names=["a,b"])
    fails("command line", transform, samples, RATE, print_pipeline=True)


def test_warnings_become_pythons(folder):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        morletcwt.transform(np.append(tone(), [np.nan]), RATE, max_frequency=9000)
    assert [(w.category, w.filename) for w in caught] == [(morletcwt.Warning, __file__)] * 2
    assert str(caught[0].message).startswith("max-frequency=9000") and "NaN" in str(caught[1])


def test_format_1_still_loads(folder):
    result = morletcwt.load(SAMPLES / "stereo.npz")
    assert result.values.shape == (5, 2, 4) and list(result.frequencies) == [500, 1e3, 2e3, 4e3]
    assert np.allclose(result.values[2, [0, 1], [1, 2]], 0.125, 1e-3) and result.times[2] == 0.025
    assert np.allclose(result.peak_frequencies[2, :, 0], [1000, 2000], 0.01)

    np.savez("other.npz", values=[1])
    np.savez("newer.npz", format_version=2)
    Path("cut.npz").write_bytes((SAMPLES / "stereo.npz").read_bytes()[:500])
    phrases = dict(other="numpy.load", newer="newer", cut="whole", gone="No such")
    for name, phrase in phrases.items():
        fails(phrase, morletcwt.load, f"{name}.npz")


def test_the_command_is_found_or_asked_for(folder):
    before = dict(os.environ)
    try:
        os.environ["MORLETCWT_COMMAND"] = "gone"
        fails("names gone", morletcwt.transform, tone(), RATE)
        del os.environ["MORLETCWT_COMMAND"]
        os.environ["PATH"] = str(folder)
        fails("To install it", morletcwt.transform, tone(), RATE)
        os.symlink(COMMAND, "morletcwt")
        assert morletcwt.transform(tone(), RATE).values.shape == (100, 128)
    finally:
        os.environ.update(before)


tap.main(globals(), furnished=False)
