"""The commands that the benchmark times, and how they are run."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROWS = "min-frequency=20 max-frequency=6000 bands=200"
MEAN = f"{ROWS} hop=480"
POWER = f"{ROWS} hop=1 columns-per-buffer=256"
DENSE = f"{POWER} quantity=complex"
SONG = "min-frequency=30 omega0=80 sigma-limit=0.04"
VIDEO = "video/x-raw,width=1280,height=720,framerate=30/1"
STYLES = (
    "direction=right",
    "direction=down hop=0",
    "transparent=true",
    "axes=hz theme=light font-size=24",
    "level-scale=amplitude colormap=inverse-gray",
)
# They are timed with AVX2 too.
HEADLINES = ("video", "views", "song", "sharp", "mean", "synchrosqueezed", "power", "complex")
NOISES = ("silence", "1e-20", "1e-40")

Command = list[str]


@dataclass
class Result:
    seconds: float
    megabytes: float


def offers(program: str, arguments: Command, word: str) -> bool:
    if not shutil.which(program):
        return False
    return word in subprocess.run([program, *arguments], capture_output=True, text=True).stdout


def make(programs: Path, audio: Path) -> dict[str, Command]:
    """Jobs that are compared stand next to each other, so that they meet the same machine."""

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

    jobs = {"showcqt": ffmpeg("showcqt=s=1280x720:r=30:axis=0")}
    if offers("ffmpeg", ["-filters"], "showcwt"):
        # Scale 1 is the logarithmic one, whose name differs between versions.
        jobs["showcwt"] = ffmpeg("showcwt=s=1280x720:r=30:pps=240:slide=scroll:scale=1")
    if offers("gst-inspect-1.0", ["spectrascope"], "Factory Details"):
        jobs["spectrascope"] = pipeline(f"audioconvert ! spectrascope ! {VIDEO}")
    jobs |= {
        "views": pipeline(f"morletcwt hop=200 ! {VIDEO}", sink="fakevideosink"),
        "song": video(SONG),
        "sharp": video(f"{SONG} reassign=time-frequency"),
        "video, max": video("pooling=max"),
        "video": video(),
        "video, axes": video("axes=hz"),
        **{style: video(style) for style in STYLES},
        "stereo video": video(name="stereo"),
        "stereo video, blended": video("channel-mode=separate panes=blended", name="stereo"),
        "video, I420": video(caps=",format=I420"),
        "video, converted": video(caps=",format=BGRx ! videoconvert ! video/x-raw,format=I420"),
        "video, long": video(name="long"),
        "stereo tensors": tensors("", "stereo"),
        "overview": overview(),
        "overview, normalized": overview("normalize=true"),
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
    both = {}
    for name, command in jobs.items():
        both[name] = command
        if name in HEADLINES and "avx512f" in Path("/proc/cpuinfo").read_text():
            both[f"{name}, AVX2"] = ["env", "MORLETCWT_KERNELS=avx2", *command]
    return both


def run(command: Command) -> Result:
    """Each program times itself, so that starting a process is in no figure."""
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
    if match := re.search(r"rtime=([\d.]+)s", done.stderr):
        return Result(float(match[1]), 0)
    numbers = [float(word) for word in done.stdout.split()]
    return Result(numbers[0], numbers[1] if len(numbers) > 1 else 0)


def interleave(jobs: dict[str, Command], rounds: int) -> dict[str, list[Result]]:
    results: dict[str, list[Result]] = {name: [] for name in jobs}
    for number in range(rounds):
        print(f"round {number + 1} of {rounds}", flush=True)
        for name, command in jobs.items():
            results[name].append(run(command))
    return results
