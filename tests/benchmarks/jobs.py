"""The commands that the benchmark times."""

import os
import shlex
import subprocess
from pathlib import Path

from timing import Command, Job

ROWS = "min-frequency=20 max-frequency=6000 bands=200"
MEAN = f"{ROWS} hop=480"
POWER = f"{ROWS} hop=1 columns-per-buffer=256"
DENSE = f"{POWER} quantity=complex"
CONSTANT_Q = "min-frequency=20 max-frequency=22000 bands-per-octave=48 omega0=98"
VIDEO = "video/x-raw,width=1280,height=720,framerate=30/1"
STYLES = (
    "direction=right",
    "direction=down hop=0",
    "transparent=true",
    "axes=hz theme=light font-size=24",
    "level-scale=amplitude colormap=inverse-gray",
)
PEERS = ("showcqt", "showcwt", "fft, mean", "fft, complex", "png, SoX")
# These are timed with AVX-512 too, where the processor has it.
HEADLINES = "video views song sharp mean synchrosqueezed power complex png".split()
NOISES = ("silence", "1e-20", "1e-40")
# Scale 1 is the logarithmic one, whose name differs between FFmpeg's versions.
SHOWCWT = "showcwt=s=1280x720:r=30:pps=240:slide=scroll:scale=1"


def has_working_showcwt() -> bool:
    """FFmpeg has it from version 6, and in some versions it never finishes."""
    trial = f"ffmpeg -nostdin -filter_complex sine=d=1:r=48000,{SHOWCWT} -f null -"
    try:
        return subprocess.run(trial.split(), capture_output=True, timeout=20).returncode == 0
    except subprocess.TimeoutExpired:
        return False


def pipelines(programs: Path, audio: Path) -> dict[str, Command]:
    """Programs that time themselves."""

    def pipeline(middle: str, name: str = "music", sink: str = "fakesink") -> Command:
        rate, channels = {"eight": (48000, 8), "stereo": (44100, 2)}.get(name, (48000, 1))
        source = ["filesrc", f"location={audio / name}.f32", f"blocksize={32768 * channels}"]
        caps = f"audio/x-raw,format=F32LE,layout=interleaved,rate={rate},channels={channels}"
        rest = f"! {caps} ! {middle} ! {sink} sync=false"
        return [str(programs / "pipeline"), *source, *rest.split()]

    def tensors(properties: str, name: str = "music") -> Command:
        return pipeline(f"morletcwt {properties} ! other/tensors", name)

    def video(properties: str = "", caps: str = "", name: str = "music") -> Command:
        return pipeline(f"morletcwt hop=200 {properties} ! {VIDEO}{caps}", name)

    def overview(properties: str = "") -> Command:
        return pipeline(f"morletcwt mode=overview axes=hz {properties} ! {VIDEO}", "stereo")

    def ffmpeg(graph: str) -> Command:
        options = "-benchmark -nostats -nostdin -threads 1 -filter_complex_threads 1"
        source = [*"-f f32le -ar 48000 -ac 1 -i".split(), str(audio / "music.f32")]
        sink = f"-filter_complex {graph} -an -f null -"
        return ["ffmpeg", *options.split(), *source, *sink.split()]

    def whole_fft(output: str) -> Command:
        return [str(programs / "whole-fft"), f"{audio}/music.f32", output, f"{audio}/wisdom"]

    def scrolling(properties: str) -> Command:
        return pipeline(f"morletcwt axes=hz {properties} ! {VIDEO},format=I420")

    return {
        **({"showcwt": ffmpeg(SHOWCWT)} if has_working_showcwt() else {}),
        "showcqt": ffmpeg("showcqt=s=1280x720:r=30:axis=0"),
        "views": pipeline(f"morletcwt hop=200 ! {VIDEO}", sink="fakevideosink"),
        "song": video("preset=song"),
        "sharp": video("preset=sharp"),
        "video, max": video("pooling=max"),
        "video": video(),
        "video, axes": video("axes=hz"),
        **{style: video(style) for style in STYLES},
        "stereo video": video(name="stereo"),
        "stereo video, blended": video("channel-mode=separate panes=blended", name="stereo"),
        "video, I420": video(caps=",format=I420"),
        "video, converted": video(caps=",format=BGRx ! videoconvert ! video/x-raw,format=I420"),
        "video, long": video(name="long"),
        "video, live": video("max-look-ahead=0"),
        "video, live, long": video("max-look-ahead=0", name="long"),
        "song, I420": scrolling("preset=song"),
        "song, live": scrolling("preset=song max-look-ahead=0"),
        "sharp, I420": scrolling("preset=sharp"),
        "sharp, live": scrolling("preset=sharp max-look-ahead=0"),
        "coherence": tensors("quantity=coherence", "stereo"),
        "separate": tensors("channel-mode=separate", "stereo"),
        "separate, peaks": tensors("channel-mode=separate peaks=4", "stereo"),
        "stereo tensors": tensors("", "stereo"),
        "overview": overview(),
        "overview, normalized": overview("normalize=true"),
        "overview, sharp": overview("preset=sharp"),
        "48 rows per octave": tensors(CONSTANT_Q),
        "synchrosqueezed, every sample": tensors(f"{POWER} reassign=frequency"),
        "synchrosqueezed": tensors(f"{MEAN} reassign=frequency"),
        "fft, mean": whole_fft("mean"),
        "mean": tensors(MEAN),
        "mean, omega0=48": tensors(f"{MEAN} omega0=48"),
        "mean, long": tensors(MEAN, "long"),
        **{name: tensors(MEAN, name) for name in ("noise", *NOISES)},
        "power": tensors(POWER),
        "fft, complex": whole_fft("complex"),
        "complex": tensors(DENSE),
        "complex, 2 threads": tensors(f"{DENSE} n-threads=2"),
        "8 channels": tensors(MEAN, "eight"),
        "8 channels, 2 threads": tensors(f"{MEAN} n-threads=2", "eight"),
        "ready, video": [str(programs / "startup"), "video/x-raw"],
        "ready, tensors": [str(programs / "startup"), "other/tensors"],
    }


def processes(command: Path, audio: Path) -> dict[str, Command]:
    """What a user types and waits for, on all cores."""
    song, picture = str(audio / "stereo.flac"), str(audio / "picture.png")
    clips = sorted(map(str, (audio / "clips").glob("*.wav")))
    launch = "filesrc location=@ ! decodebin ! morletcwt ! other/tensors ! filesink location=@.f32"
    each = f"xargs -P {len(os.sched_getaffinity(0))} -I @ gst-launch-1.0 -q {launch}"
    return {
        "png, SoX": ["sox", song, "-n", "spectrogram", "-x", "1280", "-o", picture],
        "png": [str(command), song, "-o", picture],
        "png, sharp": [str(command), song, "-o", picture, "--preset", "sharp"],
        "clips, a process each": ["sh", "-c", f"printf '%s\\n' {shlex.join(clips)} | {each}"],
        "clips": [str(command), *clips, "-o", f"{audio}/arrays/{{name}}.npz"],
    }


def make(build: Path, audio: Path) -> dict[str, Job]:
    """Jobs that are compared stand next to each other, so that they meet the same machine."""
    self_timed = pipelines(build / "tests" / "benchmarks", audio)
    whole = processes(build / "gst" / "command" / "morletcwt", audio)
    has_avx512 = "avx512f" in Path("/proc/cpuinfo").read_text()
    jobs = {}
    for name, command in (self_timed | whole).items():
        jobs[name] = Job(command, name in whole)
        if name in HEADLINES and has_avx512:
            wider = ["env", "MORLETCWT_KERNELS=avx512", *command]
            jobs[f"{name}, AVX-512"] = Job(wider, name in whole)
    return jobs
