"""Ordinary files read right, or are refused with the cause: never short, silent or shifted."""

import os
import struct
from pathlib import Path

import numpy as np

import media
import tap
from cli import RATE, arrays, call, click, noise, run, saved, says, shell, silence, tone, wav

LEVEL = "--frequencies 1k --quantity decibels"
FINE = "--frequencies 4k --column-rate 4000"


def each_saved(names, options):
    """In one process, since that is the slow part."""
    complaints = call([*names, *options.split(), "-o", "out/{name}.npz"])[1]
    assert not complaints, complaints
    return {name: arrays(f"out/{Path(name).stem}.npz") for name in names}


def convert(source, ways):
    """By one FFmpeg."""
    shell(f"ffmpeg -i {source} " + " ".join(f"{how} {name}" for name, how in ways.items()))
    return list(ways)


def expect_tone(result, name, columns=100, within=0.02):
    values = result["values"]
    assert len(values) == columns and result["times"][0] == 0.005, (name, len(values))
    assert abs(values[5:-5] + 6.02).max() < within, (name, values[5:-5].min(), values.max())


def peak_time(result):
    return result["times"][result["values"].argmax()]


def patch(name, offset, data):
    with open(name, "r+b") as file:
        file.seek(offset)
        file.write(data)


def cut(name, share):
    os.truncate(name, int(os.path.getsize(name) * share))


def test_what_sox_writes(folder):
    wav(tone())
    ways = {"float.w64": "", "s16.w64": "-b 16", "a1.aiff": "-b 24", "a2.aifc": "-b 16"}
    ways |= {"a3.sph": "-b 16", "a4.amb": "-b 16 -c 4", "a5.caf": "-b 16", "a6.au": "-b 16"}
    ways |= {"s24.wav": "-b 24", "s32.wav": "-b 32 -e signed", "f64.wav": "-b 64", "a7.flac": ""}
    ways |= {"big-endian.wav": "-b 16 -B", "a8.voc": "-b 16", "six.wav": "-b 16 -c 6"}
    rough = {"u8.wav": "-b 8", "a-law.wav": "-e a-law", "mu-law.sph": "-e mu-law"}
    shell(";".join(f"sox a.wav {how} {name}" for name, how in (ways | rough).items()))
    for name, result in each_saved([*ways, *rough], LEVEL).items():
        expect_tone(result, name, within=0.3 if name in rough else 0.02)


def test_what_ffmpeg_writes(folder):
    ways = {"float.caf": "-c:a pcm_f32le", "extensible.w64": "-c:a pcm_f32le", "a1.flac": ""}
    ways |= {"rf64.wav": "-rf64 always", "bext.wav": "-write_bext 1 -write_peak on", "a2.wv": ""}
    ways |= {"alac.m4a": "-c:a alac", "a3.mov": "-c:a pcm_s24le", "a4.mka": "-c:a flac"}
    ways |= {"a5.oga": "", "a6.aiff": "", "a7.avi": "-c:a pcm_s16le"}
    for name, result in each_saved(convert(wav(tone()), ways), LEVEL).items():
        expect_tone(result, name)


def test_lossless_files_give_the_same_bits(folder):
    shell(f"sox -D {wav(noise(channels=2))} -b 16 s16.wav")
    names = convert("s16.wav", {"a1.flac": "", "a2.aiff": "", "a3.m4a": "-c:a alac", "a4.w64": ""})
    want, *others = each_saved(["s16.wav", *names], "--channel-mode separate").values()
    assert all(np.array_equal(other["values"], want["values"]) for other in others)


def add_itunes_delay(name, delay):
    """Appends the tag to FFmpeg's list of tags, which ends the file."""

    def box(kind, contents):
        return struct.pack(">I", 8 + len(contents)) + kind + contents

    text = f" 00000000 {delay:08X} 00000000 0000000000000000".encode()
    tag = box(b"mean", bytes(4) + b"com.apple.iTunes") + box(b"name", bytes(4) + b"iTunSMPB")
    tag = box(b"----", tag + box(b"data", struct.pack(">II", 1, 0) + text))
    data = bytearray(Path(name).read_bytes())
    for kind in (b"moov", b"udta", b"meta", b"ilst"):
        start = data.rindex(kind) - 4
        struct.pack_into(">I", data, start, len(data) - start + len(tag))
    Path(name).write_bytes(data + tag)


def test_lossy_files_are_on_time(folder):
    ways = {"a1.mp3": "", "vbr.mp3": "-q:a 2", "untagged.mp3": "-write_xing 0", "a2.mp2": ""}
    ways |= {"a3.m4a": "", "a4.m4a": "-ar 44100", "a5.ogg": "", "a6.opus": "", "a7.webm": ""}
    ways |= {"apple.m4a": "-use_editlist 0", "slow.mp3": "-ar 16000"}
    names = convert(wav(click(1, 2, 48000), rate=48000), ways)
    add_itunes_delay("apple.m4a", 1024)
    shell("sox a.wav sox.mp3")
    for name, result in each_saved([*names, "sox.mp3"], FINE).items():
        assert abs(peak_time(result) - 1) < 0.0005, (name, peak_time(result))
        # GStreamer's demuxer drops the last frame of an M4A file, and the manual says so.
        shortest = 8000 - 4000 * 1024 / 44100 if name.endswith("m4a") else 7999
        assert shortest <= len(result["times"]) < 8200 and result["times"][0] < 0.0002, name


def test_an_mp3_of_no_stated_length_is_read_to_its_end(folder):
    # Its first frames are large, so a length that is guessed from them is far too short.
    samples = np.concatenate([noise()[:, 0], np.zeros(8 * RATE), tone()])
    convert(wav(samples), {"vbr.mp3": "-q:a 0 -write_xing 0", "tagged.mp3": ""})
    assert abs(saved(f"vbr.mp3 {LEVEL}")["values"][950, 0] + 6.02) < 0.2
    shell("cat tagged.mp3 tagged.mp3 >twice.mp3")
    assert 2000 <= len(saved(f"twice.mp3 {LEVEL}")["times"]) < 2030


def test_parts_keep_the_times_of_the_file(folder):
    ways = {"a1.flac": "", "a2.mp3": "", "a3.m4a": "", "a4.ogg": "", "a5.mp3": "-write_xing 0"}
    names = ["a.wav", *convert(wav(click(2, 34) + click(32.5, 34)), ways)]
    for part, start, at in (("1.5 --end 2500ms", 1.5, 2), ("0:32 --end 0:00:33.0", 32, 32.5)):
        for name, result in each_saved(names, f"{FINE} --start {part}").items():
            assert len(result["times"]) == 4000, (name, len(result["times"]))
            assert abs(result["times"][0] - start - 0.000125) < 1e-9, (name, result["times"][0])
            assert abs(peak_time(result) - at) < 0.0005, (name, peak_time(result))
    for name in names:
        says(f"{name} --start 40 -o out.npz", 1, name, "ends at 3", "40.00")


def test_a_part_and_a_channel_are_those_samples(folder):
    samples = noise(channels=3)
    want = saved(wav(samples[4000:12000, 2], "part.wav"))
    got = saved(f"{wav(samples)} --start .25 --end .75 --channel 3")
    assert np.array_equal(got["values"], want["values"])
    assert np.allclose(got["times"], want["times"] + 0.25, rtol=0, atol=1e-12)
    says("a.wav --channel 4 -o out.npz", 1, "no channel 4", "has 3")
    says(f"{wav(noise(0.1, 70))} -o out.npz", 1, "70 channels", "--channel")
    assert len(saved("a.wav --channel 70")["times"]) == 10


def test_wav_past_two_and_four_gib(folder):
    for seconds, start in ((530, 0), (1100, 1098)):
        size = os.path.getsize(silence("long.wav", seconds, channels=64))
        assert size > 2**31 * (2 if start else 1)
        patch("long.wav", size - 256 * RATE, np.repeat(tone(), 64).astype("<f4").tobytes())
        result = saved(f"long.wav --channel 64 --start {start} {LEVEL}")
        assert len(result["times"]) == 100 * (seconds - start)
        assert abs(result["values"][-50, 0] + 6.02) < 0.02 and result["values"][-150, 0] == -200


def test_wav_from_a_recorder_that_crashed(folder):
    for size in (0, 0xFFFFFFFF, 0x7FFFFFFF, 0x80000000, 0x7FFFF000):
        wav(tone())
        patch("a.wav", 4, struct.pack("<I", size))
        patch("a.wav", 40, struct.pack("<I", size))
        expect_tone(saved(f"a.wav {LEVEL}"), size)
    for seconds in (0.5, 3):
        patch("a.wav", 40, struct.pack("<I", int(4 * RATE * seconds)))
        says(f"a.wav {LEVEL} -o out.npz", 0, "warning", "holds 1.00 s", f"says {seconds:.2f} s")
        expect_tone(arrays(), seconds)

    shell(f"sox {wav(tone())} -e a-law a-law.wav")
    patch("a-law.wav", 4, bytes(4))
    patch("a-law.wav", Path("a-law.wav").read_bytes().index(b"data") + 4, bytes(4))
    expect_tone(saved(f"a-law.wav {LEVEL}"), "a-law", within=0.3)


def test_what_follows_the_samples_is_no_sound(folder):
    for tail in (b"LIST\x04\x10\0\0" + b"INFO" * 1025, b"TAG" + b"x" * 125, b"ID3" + b"\x7f" * 999):
        wav(tone())
        Path("a.wav").write_bytes(Path("a.wav").read_bytes() + tail)
        expect_tone(saved(f"a.wav {LEVEL}"), tail[:4])


def test_files_that_are_cut_off_say_so(folder):
    ways = {"a.flac": "", "a.mp3": "", "a.aiff": "", "a.au": "", "a.mka": "-c:a flac", "a.w64": ""}
    ways |= {"a.m4a": "", "fast.m4a": "-movflags faststart"}
    shell(f"sox {wav(noise(4))} -b 16 a.sph")
    for name in [*convert("a.wav", ways), "a.sph"]:
        cut(name, 0.5)
    for name in ("a.flac", "a.mp3"):
        says(f"{name} -o out.npz", 1, name, "cut off", "4.00 s that its header promises")
        assert len(saved(f"{name} --end 1")["times"]) == 100
    for name in ("a.aiff", "a.au", "a.sph", "a.w64", "a.mka", "fast.m4a"):
        says(f"{name} -o out.npz", 0, name, "warning", "header")
        assert 170 < len(arrays()["times"]) <= 200
    says("a.m4a -o out.npz", 1, "a.m4a", "cannot be decoded")


def test_a_damaged_flac_is_refused(folder):
    convert(wav(noise(4)), {"a.flac": ""})
    patch("a.flac", os.path.getsize("a.flac") // 2, bytes(range(200)))
    says("a.flac -o out.npz", 1, "damaged")


def test_what_holds_no_audio_is_named(folder):
    Path("empty.wav").touch()
    Path("words.wav").write_text("This is no audio at all, but some words.\n" * 9)
    Path("short.mp3").write_text("no")
    Path("bytes.mp3").write_bytes(np.random.default_rng(1).bytes(50000))
    silence("header.wav", 0)
    os.mkdir("folder")
    shell("ffmpeg -f lavfi -i testsrc=d=0.2:s=64x64 -c:v mjpeg mute.mkv -frames 1 still.png")
    convert(wav(tone()), {"alac.caf": "-c:a alac"})
    for name, phrase in {
        "empty.wav": "empty",
        "header.wav": "no samples",
        "words.wav": "no audio file",
        "short.mp3": "no audio file",
        "bytes.mp3": "no audio file",
        "gone.wav": "No such file",
        "folder": "directory",
        "mute.mkv": "no audio track",
        "still.png": "no audio track",
        "alac.caf": "encoding",
    }.items():
        says(f"{name} -o new/out.png", 1, f" {name}: ", phrase)
    assert not os.path.exists("new/out.png")


def test_a_missing_codec_names_its_package(folder):
    convert(wav(tone()), {"a.m4a": ""})
    decoders = "avdec_aac:0,avdec_aac_fixed:0,avdec_aac_latm:0,fdkaacdec:0"
    without = os.environ | {"GST_PLUGIN_FEATURE_RANK": f"{media.NO_DEVICES},{decoders}"}
    says("a.m4a -o out.npz", 1, "AAC", "gstreamer1.0-libav", env=without)


def test_the_sound_of_a_film_keeps_its_times(folder):
    picture = "-f lavfi -i testsrc=d=1.5:s=64x64"
    late = f"-itsoffset 0.5 -i {wav(click(0.25, 1))}"
    shell(f"ffmpeg {picture} {late} -c:v mjpeg -c:a pcm_s16le film.mkv")
    assert abs(peak_time(saved(f"film.mkv {FINE}")) - 0.75) < 0.0005


def test_chained_ogg_is_read_to_its_end(folder):
    shell(f"sox {wav(tone())} a.ogg; sox {wav(click(0.5, 1))} b.ogg; cat a.ogg b.ogg >both.ogg")
    result = saved("both.ogg --frequencies 4k --hop 4")
    result["values"][:4400] = 0
    assert len(result["times"]) == 8000 and abs(peak_time(result) - 1.5) < 0.0005


def test_standard_input(folder):
    names = convert(wav(tone()), {"a.flac": "", "a.m4a": "-c:a alac", "a.w64": "-c:a pcm_f32le"})
    for name in ("a.wav", *names):
        expect_tone(saved(f"- {LEVEL}", input=Path(name).read_bytes()), name)
        with open(name) as file:
            expect_tone(saved(f"- {LEVEL}", input=None, stdin=file), name)
    for writer in ("ffmpeg -i a.wav -f wav -", "sox -n -r 16k -t wav - synth 1 sin 1k vol .5"):
        expect_tone(saved(f"- {LEVEL}", input=shell(f"{writer} | cat")), writer)
    says("- -o out.npz", 1, "standard input", "empty")


def test_raw_input(folder):
    samples = np.round(noise(channels=3) * 2**15)
    want = saved(f"{wav(samples / 2**15)} --start 0.5")["values"]
    formats = ("F32LE", "<f4", 2**-15), ("f64be", ">f8", 2**-15), ("s16le", "<i2", 1)
    for name, dtype, scale in formats:
        data = (samples * scale).astype(dtype).tobytes()
        Path("a.raw").write_bytes(data)
        for source in ("-", "a.raw"):
            got = saved(f"{source} --raw {name} --rate 16k --channels 3 --start 0.5", input=data)
            assert np.array_equal(got["values"], want), (name, source)
    says("a.raw --raw s16le --rate 16k --channels 7 -o out.npz", 0, "warning", "whole frame")


def test_surround_channels_keep_their_order(folder):
    wav(np.stack([tone(500 * (channel + 1)) for channel in range(6)], 1))
    names = convert("a.wav", {"b.wav": "", "c.flac": "", "d.ogg": "", "e.aiff": ""})
    options = "--channel-mode separate --frequencies 500,1k,1.5k,2k,2.5k,3k --omega0 50"
    for name, result in each_saved(names, options).items():
        strongest = result["values"][50].argmax(1)
        # Vorbis leaves the fourth channel, the LFE, only the bass.
        assert all(strongest[c] == c for c in range(6) if (name, c) != ("d.ogg", 3)), name
    run("b.wav --channel-mode separate -o six.png")


tap.main(globals(), furnished=False)
