"""Measures the figures of docs/performance.md, and draws its plot."""

import argparse
import re
import tempfile
from pathlib import Path
from statistics import median

from matplotlib.figure import Figure

import inputs
import jobs
import table1

Results = dict[str, list[jobs.Result]]


def seconds(runs: list[jobs.Result]) -> float:
    return median(run.seconds for run in runs)


def megabytes(runs: list[jobs.Result]) -> float:
    return median(run.megabytes for run in runs)


# The time of the first job, divided by that of the second.
TIME_TARGETS = [
    ("showcqt", "video", "≥ 3"),
    ("showcqt", "views", "≥ 6"),
    ("showcqt", "song", "≥ 3"),
    ("showcqt", "sharp", "≥ 1"),
    ("fft, mean", "mean", "≥ 45"),
    ("fft, mean", "synchrosqueezed", "≥ 3"),
    ("fft, complex", "power", "≥ 6"),
    ("fft, complex", "complex", "≥ 6"),
    ("video, max", "video", "≤ 1.5"),
    ("overview", "stereo tensors", "≤ 1.5"),
    ("mean, omega0=48", "mean", "≤ 1.5"),
    ("complex", "complex, 2 threads", "≥ 1.6"),
    ("8 channels", "8 channels, 2 threads", "≥ 1.6"),
    ("video, long", "video", "≤ 11"),
    ("mean, long", "mean", "≤ 11"),
    *((noise, "noise", "≤ 1.2") for noise in jobs.NOISES),
    ("video, axes", "video", "≤ 1.15"),
    *((style, "video", "≤ 1.3") for style in jobs.STYLES),
    ("stereo video, blended", "stereo video", "≤ 1.3"),
    ("overview, normalized", "overview", "≤ 1.3"),
    ("video, converted", "video, I420", "≥ 1"),
]


def targets(results: Results) -> list[list[str]]:
    """Those whose jobs have run."""
    table = [["measure", "result", "with AVX2", "target", ""]]

    def add(what: str, value: float, unit: str, bound: str, avx2: str = "") -> None:
        relation, limit = bound.split()
        met = value >= float(limit) if relation == "≥" else value <= float(limit)
        table.append([what, f"{value:.3g}{unit}", avx2, bound + unit, "met" if met else "MISSED"])

    def ratio(a: str, b: str) -> float:
        """Taken within each round, because a shared machine's speed drifts between them."""
        return median(x.seconds / y.seconds for x, y in zip(results[a], results[b]))

    for a, b, bound in TIME_TARGETS:
        if a in results and b in results:
            headline = f"{b}, AVX2" in results and a.startswith(("showcqt", "fft"))
            avx2 = f"{ratio(a, f'{b}, AVX2'):.3g}×" if headline else ""
            add(f"{a} / {b}", ratio(a, b), "×", bound, avx2)
    for job in ("video", "mean"):
        if job in results and f"{job}, long" in results:
            growth = megabytes(results[f"{job}, long"]) / megabytes(results[job])
            add(f"{job}: memory for ten times the audio", growth, "×", "≤ 1.05")
    for job, bound in (("video, long", "≤ 64"), ("sharp", "≤ 96")):
        if job in results:
            add(f"{job}: memory", megabytes(results[job]), " MB", bound)
    for job in results.keys() & {"ready, video", "ready, tensors"}:
        add(f"from caps to {job}", seconds(results[job]) * 1e3, " ms", "≤ 50")
    return table


def markdown(table: list[list[str]]) -> str:
    lines = [table[0], ["---"] * len(table[0]), *table[1:]]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def plot(results: Results, times: table1.Times, path: Path) -> None:
    figure = Figure(figsize=(11, 4), layout="constrained")
    bars, curves = figure.subplots(1, 2)

    labels = {
        "showcqt": "720p video: FFmpeg showcqt",
        "showcwt": "FFmpeg showcwt",
        "spectrascope": "spectrascope",
        "video": "morletcwt",
        "views": "morletcwt, frames as views",
        "fft, mean": "mean power: whole-signal FFT",
        "mean": "morletcwt",
        "fft, complex": "every coefficient: whole-signal FFT",
        "complex": "morletcwt",
        "power": "morletcwt, as power",
    }
    shown = [name for name in labels if name in results]
    colors = ["C1" if "morletcwt" in labels[name] else "0.65" for name in shown]
    drawn = bars.barh(range(len(shown)), [seconds(results[name]) for name in shown], color=colors)
    bars.bar_label(drawn, fmt="%.2f", padding=3)
    bars.set_yticks(range(len(shown)), [labels[name] for name in shown])
    bars.invert_yaxis()
    bars.margins(x=0.12)
    bars.set(xlabel="seconds", title="One minute of music, one thread")

    for (name, known), color in zip(times.items(), ("0.2", "C0", "C1", "C2")):
        curves.loglog([2**e for e in known], list(known.values()), "o-", color=color, label=name)
    curves.set_xscale("log", base=2)
    curves.set(xlabel="samples", ylabel="seconds", title="200 rows, every coefficient")
    curves.legend()
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--rounds", type=int, default=5, help="runs of each job (default 5)")
    parser.add_argument("--only", default="", help="just time the jobs that match this pattern")
    arguments = parser.parse_args()
    programs = arguments.build / "tests" / "benchmarks"

    with tempfile.TemporaryDirectory() as folder:
        inputs.write_all(Path(folder))
        commands = jobs.make(programs, Path(folder))
        chosen = {name: job for name, job in commands.items() if re.search(arguments.only, name)}
        results = jobs.interleave(chosen, max(arguments.rounds, 1))
    durations = [[name, f"{seconds(runs) * 1e3:.1f}"] for name, runs in results.items()]
    tables = [[["job", "ms"], *durations], targets(results)]

    if not arguments.only:
        times = table1.measure(programs)
        tables.append(table1.rows(times))
        plot(results, times, arguments.build / "performance.png")
        print(f"The plot is {arguments.build / 'performance.png'}")
    print("", *map(markdown, tables), sep="\n")


if __name__ == "__main__":
    main()
