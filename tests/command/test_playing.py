"""Films, the window and the microphone. The argument is the folder of the mock microphone."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import media
import tap
from cli import RATE, arrays, call, leftovers, run, says, shell, silence, tone, wait_until, wav
from cli import words

MOCKS = os.path.abspath(sys.argv[1])


def streams(film):
    found = json.loads(shell(f"ffprobe -v error -show_streams -of json {film}"))
    return {stream["codec_type"]: stream for stream in found["streams"]}


def sound_of(film):
    """At 48 kHz, from the film's time 0."""
    line = f"ffmpeg -copyts -i {film} -af aresample=48000:async=1:min_hard_comp=0:first_pts=0"
    return np.frombuffer(shell(f"{line},pan=1c\\|c0=c0 -f f32le -"), np.float32)


def test_picture_and_sound_agree_in_time(folder):
    samples = np.concatenate([np.zeros(round(2.02 * RATE)), tone(4000, 0.98)])
    look = "--axes none --colormap gray --frequencies 4k --min-db -20 --max-db -6 --time-span 1"
    for film, codecs in (("a.mp4", ("h264", "aac")), ("a.webm", ("vp8", "opus"))):
        run(f"{wav(samples)} --start 1 --size 400x64 --fps 25 {look} -o {film}")
        video, audio = (streams(film)[kind] for kind in ("video", "audio"))
        assert (video["codec_name"], audio["codec_name"], video["pix_fmt"]) == (*codecs, "yuv420p")
        assert (video["width"], video["height"], video["r_frame_rate"]) == (400, 64, "25/1")
        assert abs(float(video["start_time"])) < 0.008

        pixels = shell(f"ffmpeg -i {film} -fps_mode passthrough -pix_fmt gray -f rawvideo -")
        frames = np.frombuffer(pixels, np.uint8).reshape(-1, 64, 400)
        # Frame 30 ends at 1.24 s, and shows a second in 400 pixels.
        seen = 31 / 25 - np.count_nonzero(frames[30, 32] > 128) / 400
        sound = sound_of(film)
        heard = np.argmax(abs(sound) > 0.2) / 48000
        assert len(frames) == 50 and abs(seen - 1.02) < 0.003, (film, len(frames), seen)
        assert abs(heard - 1.02) < 0.003 and 0 <= len(sound) / 48000 - 1.999 < 0.03, (film, heard)


def test_any_sound_makes_a_film(folder):
    """A long look-ahead, many channels, a low rate, and a gain that would clip the sound."""
    wav(np.stack([tone(50, 2, 250)] * 19, 1), rate=250)
    for film in ("a.mp4", "a.webm"):
        run(f"a.wav --min-frequency 1 --gain 60 --size 160x90 --fps 5 -o {film}")
        assert abs(sound_of(film)[24000:72000].std() ** 2 / 0.125 - 1) < 0.1, film


def test_a_film_of_one_sample(folder):
    for film in ("a.mp4", "a.webm"):
        run(f"{wav(np.ones(1))} --size 160x90 -o {film}")
        assert streams(film)["video"]["width"] == 160


def count_tone(screen):
    """Magma's colour for -6 dB, as BGR."""
    return screen.count(bytes.fromhex("9cdafd"))


def shows_tone():
    return count_tone(Path("Xvfb_screen0").read_bytes()) > 300


def test_a_file_plays_in_a_window_to_its_end(folder):
    began = time.monotonic()
    command = words(f"{wav(tone(seconds=2))} --max-frequency 7k")
    assert media.most_on_screen(folder, command, count_tone) > 500
    assert time.monotonic() - began > 2


def test_a_window_is_closed_by_a_key_or_ctrl_c(folder):
    if not shutil.which("xdotool"):
        raise tap.Skip("needs xdotool")
    wav(tone(seconds=100))
    with media.display(folder) as environment:
        for status in (0, 130):
            wait_until(lambda: not shows_tone())
            with subprocess.Popen(words("a.wav"), env=environment) as player:
                wait_until(shows_tone)
                if status:
                    player.send_signal(signal.SIGINT)
                else:
                    shell("xdotool mousemove 300 300 key q", env=environment)
                assert player.wait(30) == status


def with_microphone(environment):
    registry = shutil.copy(environment["GST_REGISTRY"], "registry.bin")
    plugins = os.pathsep.join([environment["GST_PLUGIN_PATH"], MOCKS])
    return environment | {"GST_PLUGIN_PATH": plugins, "GST_REGISTRY": os.path.abspath(registry)}


def test_the_microphone_in_a_window(folder):
    assert b"max-look-ahead=0" in run("--microphone --print-pipeline")
    with media.display(folder) as environment:
        with subprocess.Popen(words("--microphone"), env=with_microphone(environment)) as job:
            wait_until(shows_tone)
            job.send_signal(signal.SIGINT)
    assert job.returncode == 0


def test_the_microphone_records_until_ctrl_c(folder):
    environment = with_microphone(dict(os.environ))
    for output in ("a.csv --channel 2 --bands 600", "a.mp4 --fps 10 --column-rate 30"):
        with subprocess.Popen(words(f"--microphone -o {output}"), env=environment) as job:
            wait_until(lambda: any(path.stat().st_size for path in leftovers()))
            time.sleep(0.5)
            job.send_signal(signal.SIGINT)
        assert job.returncode == 0 and not leftovers()
    assert abs(np.loadtxt("a.csv", delimiter=",", skiprows=1)[20, 1:].max() - 0.125) < 0.002
    run("a.mp4 --frequencies 1k -o out.npz")
    assert abs(arrays()["values"][20, 0] - 0.125) < 0.01


def test_missing_devices_are_named(folder):
    says("--microphone -o a.npz", 1, "No microphone")
    assert not os.listdir()
    with media.display(folder) as environment:
        environment["GST_PLUGIN_FEATURE_RANK"] = f"{media.NO_DEVICES},ximagesink:MAX"
        complaints = call(f"{silence('a.wav', 1)} --end 0.1", env=environment)[1]
        assert "warning: There is no sound" in complaints


tap.main(globals(), furnished=False)
