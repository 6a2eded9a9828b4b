"""What the command writes holds the values that theory gives."""

import csv
import io
import json
import os
import zipfile
from pathlib import Path

import numpy as np

import media
import tap
from cli import RATE, arrays, click, noise, run, saved, says, shell, tone, wav

SAMPLES = Path(__file__).resolve().parent / "format-1"


def table(arguments):
    header, *lines = csv.reader(io.StringIO(run(f"{arguments} -o -").decode()))
    return header, np.array(lines, float)


def test_an_archive_describes_itself(folder):
    result = saved(f"{wav(tone(seconds=1.004))} --min-frequency 250 --bands-per-octave 2")
    assert zipfile.ZipFile("out.npz").testzip() is None
    assert result["values"].shape == (101, 10) and result["values"].dtype == np.float32
    assert np.allclose(result["frequencies"], 250 * 2 ** (np.arange(10) / 2))
    assert np.allclose(result["values"][5:-5, 4], 0.125, 1e-4)
    assert np.array_equal(result["times"], (np.arange(101) + 0.5) / 100)
    scalars = [result[key].item() for key in ("rate", "hop", "quantity", "format_version")]
    assert scalars == [RATE, 160, "power", 1] and len(result) == 8


def test_the_settings_give_the_same_values_again(folder):
    for options in ("--preset sharp", "--frequencies 50,99.5 --edges reflect", "--hop 7 --bands 5"):
        first = saved(f"{wav(noise(0.5))} {options}")
        settings = json.loads(str(first["settings"]))
        assert (settings["hop"], settings["bands"]) == (first["hop"], len(first["frequencies"]))
        if settings["frequencies"]:
            del settings["bands"]
        again = saved("a.wav " + " ".join(f"'--{k}={v}'" for k, v in settings.items()))
        assert np.array_equal(again["values"], first["values"]), options


def test_complex_values_of_each_channel(folder):
    wav(np.stack([tone(), -2 * tone()], 1))
    result = saved("a.wav --frequencies 900,1k,1.1k --quantity complex --channel-mode sep --hop 10")
    assert result["values"].shape == (1600, 2, 3) and result["values"].dtype == np.complex64
    want = -0.5j * np.exp(2j * np.pi * 1000 * result["times"])[:, None] * [1, -2]
    assert abs(result["values"][..., 1] - want)[20:-20].max() < 1e-4


def test_two_channels_compared(folder):
    wav(np.stack([tone(), np.roll(tone(), 2), np.roll(tone(), -4)], 1))
    cross = saved("a.wav --frequencies 1k --quantity cross-power")["values"]
    assert cross.shape == (100, 2, 1) and cross.dtype == np.complex64
    assert np.allclose(cross[50, :, 0], 0.125 * np.exp([-0.25j * np.pi, 0.5j * np.pi]), atol=1e-3)
    header, lines = table("a.wav --frequencies 1k --quantity coherence --coherence-window 8")
    assert header == ["time", "channel", "1000"]
    assert np.allclose(lines[100:102, 1:], [[1, 1], [2, 1]])


def test_peaks(folder):
    wav(np.stack([tone(440) + tone(3000) / 10, np.zeros(RATE)], 1))
    options = "a.wav --peaks 2 --channel-mode separate --omega0 20 --min-frequency 100"
    result = saved(options)
    assert result["peak_frequencies"].shape == result["peak_power"].shape == (100, 2, 2)
    assert np.allclose(result["peak_frequencies"][50], [[440, 3000], [0, 0]], 3e-4)
    assert np.allclose(result["peak_power"][50], [[0.125, 0.00125], [0, 0]], 5e-3)
    header, lines = table(f"{options} --table peaks")
    assert header == ["time", "channel", "frequency", "decibels"]
    assert len(lines) == np.count_nonzero(result["peak_power"])
    assert np.allclose(lines[lines[:, 0] == 0.505, 1:], [[1, 440, -6.02], [1, 3000, -26.02]], 4e-3)
    assert table("a.wav --peaks 1 --table peaks")[0] == ["time", "frequency", "decibels"]


def test_a_table_gives_back_the_same_floats(folder):
    options = f"{wav(noise(0.7, 2), rate=22050)} --bands 9 --channel-mode separate --start 0.1"
    want, (header, lines) = saved(options), table(options)
    assert header[:2] == ["time", "channel"]
    assert np.array_equal(np.array(header[2:], np.float32), want["frequencies"])
    assert np.array_equal(lines[:, 0], want["times"].repeat(2))
    assert np.array_equal(lines[:, 1], [1, 2] * len(want["times"]))
    assert np.array_equal(lines[:, 2:].astype(np.float32), want["values"].reshape(-1, 9))
    run(f"{options} -o a.csv")
    assert Path("a.csv").read_bytes() == run(f"{options} -o -")


def test_the_spectrum_holds_the_power_and_the_energy(folder):
    wav(np.stack([tone(seconds=2.004), tone(300, 2.004) / 2], 1))
    header, lines = table("a.wav --table spectrum --channel-mode separate --quantity decibels")
    assert header == ["frequency", "channel", "power", "band-power", "energy-density"]
    for channel, power in ((1, 0.125), (2, 0.125 / 4)):
        hz, _, _, band_power, density = lines[lines[:, 1] == channel].T
        assert abs(band_power.sum() / power - 1) < 0.002
        assert abs((density * hz * np.gradient(np.log(hz))).sum() / (power * 2.004) - 1) < 0.002


def test_a_gain_never_clips(folder):
    shell(f"sox {wav(tone())} -b 16 s16.wav")
    for more in ("", "--resample 8k"):
        values = saved(f"s16.wav --gain 94dB --frequencies 1k,3k --quantity db {more}")["values"]
        assert abs(values[50, 0] - 87.98) < 0.02 and values[50, 1] < 87.98 - 70


def test_resampling_keeps_levels_and_times(folder):
    wav(tone(7200, rate=44100) + tone(9000, rate=44100), rate=44100)
    rows = "--frequencies 7000,7200 --omega0 200"
    values = saved(f"a.wav --resample 16k {rows} --quantity db")["values"]
    assert abs(values[50, 1] + 6.02) < 0.05 and values[50, 0] < -90
    wav(click(0.5, 1, 44100), rate=44100)
    for rate in (16000, 96000):
        result = saved(f"a.wav --resample {rate} --frequencies 4k --hop 1")
        assert abs(result["times"][-1] - 1) < 1.5 / min(rate, 44100)
        assert abs(result["times"][result["values"].argmax()] - 0.5) < 1.6 / rate


def test_column_rates_are_exact(folder):
    plain = saved(wav(np.zeros(10 * 22050), rate=22050))
    for typed, exact, rate in (("25", 25, 22050), ("100", 100, 22100), ("29.97", 29.97, 23976),
                               ("30000/1001", 30000 / 1001, 30000), ("0.5", 0.5, 22050)):
        result = saved(f"a.wav --column-rate {typed}")
        assert result["rate"] == rate and len(result["times"]) == np.ceil(10 * exact), typed
        assert np.allclose(result["times"], (np.arange(np.ceil(10 * exact)) + 0.5) / exact, 1e-12)
        assert np.array_equal(result["frequencies"], plain["frequencies"])


def test_a_change_of_rate_in_a_file(folder):
    shell(f"sox {wav(tone())} a.ogg; sox a.wav -r 8k b.ogg; cat a.ogg b.ogg >both.ogg")
    says("both.ogg -o out.npz", 1, "the rows changed", "resample")
    says("both.ogg -o out.npz --max-frequency 3k", 0, "warning", "first column")
    assert np.allclose(arrays()["times"], (np.arange(200) + 0.5) / 100)
    assert len(saved("both.ogg --resample 16k")["times"]) == 200


def test_format_1_is_still_written(folder):
    """The samples are of 50 ms of stereo, and stand for the files that people have kept."""
    wav(np.stack([tone(seconds=0.05), tone(2000, 0.05)], 1))
    options = "a.wav --frequencies 500,1k,2k,4k --channel-mode separate --peaks 1"
    new, old = saved(options), arrays(SAMPLES / "stereo.npz")
    assert json.loads(str(old.pop("settings"))).items() <= json.loads(str(new["settings"])).items()
    assert new["quantity"] == old.pop("quantity")
    for key, array in old.items():
        assert (new[key].dtype, new[key].shape) == (array.dtype, array.shape), key
        assert np.allclose(new[key], array, 0.02, 1e-4), key
    for name in ("values", "spectrum", "peaks"):
        header, lines = table(f"{options} --table {name}")
        stored = (SAMPLES / f"{name}.csv").read_text().splitlines()
        assert header == stored[0].split(",")
        assert np.allclose(lines, np.loadtxt(stored[1:], delimiter=","), 0.02, 1e-4), name


def test_a_picture_is_titled_with_the_files_name(folder):
    def picture(*arguments):
        run([*arguments, "--size", "480x270", "-o", "a.png"])
        return Path("a.png").read_bytes()

    wav(tone())
    titles = {b'a <b> & "c".wav': 'a <b> & "c".wav', b"caf\xe9.wav": "caf\ufffd.wav"}
    for name, title in titles.items():
        os.link("a.wav", name)
        titled = picture(f"./{os.fsdecode(name)}")
        assert titled == picture("a.wav", "--title", title) != picture("a.wav", "--title", "")
    assert titled[16:26] == (480).to_bytes(4, "big") + (270).to_bytes(4, "big") + b"\x08\x02"
    assert picture("a.wav", "--transparent")[25] == 6  # with alpha


def test_knowing_a_files_length_does_not_change_its_picture(folder):
    bursts = noise(40) * (np.arange(40 * RATE) % 3000 < 500)[:, None]
    line = f"{wav(bursts)} --size 480x270"
    assert b" hop=512 " in run(f"{line} -o a.png --print-pipeline")
    assert b" hop=256 " in run(f"{line} -o a.png --start 15 --end 100 --print-pipeline")
    assert b" hop=" not in run(f"{line} -o a.png --end 1 --print-pipeline")
    run(f"{line} -o known.png")
    run(f"{line} -o unknown.png --hop 0 --mode overview")
    known, unknown = (media.brightness(Path(f"{name}.png")) for name in ("known", "unknown"))
    assert known.std() > 20 and abs(known - unknown).max() <= 3


tap.main(globals(), furnished=False)
