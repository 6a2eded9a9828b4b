"""Measures the figures of docs/performance.md, and draws its plot."""

import argparse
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


def targets(results: Results) -> list[list[str]]:
    table = [["measure", "result", "target", ""]]

    def add(what: str, value: float, unit: str, bound: str) -> None:
        relation, limit = bound.split()
        met = value >= float(limit) if relation == "≥" else value <= float(limit)
        table.append([what, f"{value:.3g}{unit}", bound + unit, "met" if met else "MISSED"])

    def ratio(a: str, b: str) -> float:
        """Taken within each round, because a shared machine's speed drifts between them."""
        return median(x.seconds / y.seconds for x, y in zip(results[a], results[b]))

    add("video: speed against showcqt", ratio("showcqt", "video"), "×", "≥ 3")
    add("mean: speed against the FFT", ratio("fft, mean", "mean"), "×", "≥ 25")
    add("complex: speed against the FFT", ratio("fft, complex", "complex"), "×", "≥ 2.5")
    add("mean: time with omega0=48", ratio("mean, omega0=48", "mean"), "×", "≤ 1.5")
    for job in ("complex", "8 channels"):
        add(f"{job}: speed with 2 threads", ratio(job, f"{job}, 2 threads"), "×", "≥ 1.6")
    for job in ("video", "mean"):
        growth = megabytes(results[f"{job}, long"]) / megabytes(results[job])
        add(f"{job}: time for ten times the audio", ratio(f"{job}, long", job), "×", "≤ 11")
        add(f"{job}: memory for ten times the audio", growth, "×", "≤ 1.05")
    add("video: memory", megabytes(results["video, long"]), " MB", "≤ 64")
    for job in jobs.NOISES:
        add(f"mean: time for {job} against noise", ratio(job, "noise"), "×", "≤ 1.2")
    add("video: time with axes", ratio("video, axes", "video"), "×", "≤ 1.15")
    add("I420: speed against videoconvert", ratio("video, converted", "video, I420"), "×", "≥ 1")
    ready = max(seconds(results["ready, video"]), seconds(results["ready, tensors"]))
    add("from caps to ready", ready * 1e3, " ms", "≤ 50")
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
        "fft, mean": "mean power: whole-signal FFT",
        "mean": "morletcwt",
        "fft, complex": "every coefficient: whole-signal FFT",
        "complex": "morletcwt",
    }
    shown = [name for name in labels if name in results]
    colors = ["C1" if labels[name] == "morletcwt" else "0.65" for name in shown]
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
    parser.add_argument("--rounds", type=int, default=9, help="runs of each job (default 9)")
    parser.add_argument("--only", default="", help="just time the jobs whose name has this text")
    arguments = parser.parse_args()
    programs = arguments.build / "tests" / "benchmarks"

    with tempfile.TemporaryDirectory() as folder:
        inputs.write_all(Path(folder))
        commands = jobs.make(programs, Path(folder))
        chosen = {name: command for name, command in commands.items() if arguments.only in name}
        results = jobs.interleave(chosen, max(arguments.rounds, 1))
    durations = [[name, f"{seconds(runs) * 1e3:.1f}"] for name, runs in results.items()]
    tables = [[["job", "ms"], *durations]]

    if not arguments.only:
        times = table1.measure(programs)
        tables += [targets(results), table1.rows(times)]
        plot(results, times, arguments.build / "performance.png")
        print(f"The plot is {arguments.build / 'performance.png'}")
    print("", *map(markdown, tables), sep="\n")


if __name__ == "__main__":
    main()
