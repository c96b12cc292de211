# SPDX-License-Identifier: MIT
"""report.py FOLDER: the figures of `make bench` as a Markdown table."""

import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

PEERS = {"pipewire": "PipeWire", "pulseaudio": "PulseAudio",
         "pulsetimer": "Pulse, timers", "sndiod": "sndiod", "dmix": "dmix"}
# Some rows have a rival of their own.  dmix's guest measures snd-hda-intel.
INTEL = ("dmix", "snd-hda-intel")
SOXR = ("libsoxr", "libsoxr HQ")

Figures = dict[str, dict[str, float]]  # by measure, then by contender


@dataclass
class Target:
    words: str
    # From our figure and all of them.  A KeyError means that one is missing.
    is_met: Callable[[float, Figures], bool]


@dataclass
class Row:
    title: str
    measure: str
    target: Target | None = None
    rival: tuple[str, str] | None = None


def at_most(limit: float) -> Target:
    return Target(f"at most {limit:g}" if limit else "none",
                  lambda ours, _: ours <= limit)


def below(words: str, measure: str, peer: str) -> Target:
    return Target(words, lambda ours, all: ours < all[measure][peer])


def halved(title: str, measure: str) -> Row:
    return Row(title, measure, Target(
        "half the best", lambda ours, all:
        2 * ours <= min(all[measure][peer] for peer in PEERS)))


def against_intel(title: str, measure: str) -> Row:
    return Row(title, measure, below("lower", measure, INTEL[0]), INTEL)


LIVE_COST = below("under PipeWire", "live_instructions", "pipewire")

ROWS = [
    halved("Command start to first sample, ms", "start"),
    Row("`open()` to first sample, ms", "open", at_most(3)),
    Row("The same, the worst of 10", "open_worst"),
    Row("The same at 48 kHz", "open_native", at_most(3)),
    Row("The same from a closed card", "open_closed", at_most(10)),
    Row("Volume command to its effect, ms", "volume", at_most(5)),
    Row("Stop command to its effect, ms", "stop", at_most(5)),
    halved("Million instructions/s, 1 stream", "one_instructions"),
    halved("The same, 8 streams", "eight_instructions"),
    Row("The same, 8 streams at 8 rates", "mixed_instructions"),
    halved("Wake-ups/s, 1 stream", "one_wakeups"),
    Row("The same without the kernel's threads", "one_program_wakeups"),
    Row("Wake-ups/s, idle", "idle_program_wakeups", at_most(0)),
    Row("Gaps heard in the runs above", "gaps", at_most(0)),
    Row("Live client: underruns", "live_gaps", at_most(0)),
    Row("Live client: million instructions/s", "live_instructions", LIVE_COST),
    Row("Live through the file: underruns", "live_file_gaps", at_most(0)),
    Row("Live through the file: million instructions/s",
        "live_file_instructions", LIVE_COST),
    Row("Mixer's RSS, MB", "rss_mixer",
        below("under sndiod", "rss_mixer", "sndiod")),
    Row("All servers' RSS, MB", "rss_all",
        below("under PulseAudio", "rss_all", "pulseaudio")),
    Row("Cost of a stream among 256, over 25", "growth", at_most(1.2)),
    Row("Resampler: residual, dB", "residual", at_most(-140), SOXR),
    Row("Resampler: ripple to 20 kHz, dB", "ripple", at_most(0.05), SOXR),
    Row("Resampler: input held back, ms", "held", at_most(2), SOXR),
    Row("Resampler: times real time", "speed", Target(
        "twice", lambda ours, all: ours >= 2 * all["speed"][SOXR[0]]), SOXR),
    Row("The same with AVX2 only", "speed_avx2"),
    Row("The same in plain C", "speed_plain"),
    against_intel("Driver: instructions an interrupt", "interrupt"),
    against_intel("Driver: instructions a pointer query", "pointer"),
    against_intel("Driver: its own modules, KB", "module_own"),
    Row("Driver: all sound modules, KB", "module_all", rival=INTEL),
    against_intel("Driver: probe, ms", "probe"),
]


def read(folder: Path) -> Figures:
    """Lines are "[CONTENDER] MEASURE FIGURE", in CONTENDER/ROW.txt."""
    figures: Figures = defaultdict(dict)
    for path in folder.glob("*/*.txt"):
        for line in path.read_text().splitlines():
            contender, measure, figure = [path.parent.name, *line.split()][-3:]
            figures[measure][contender] = float(figure)

    for run in ("one", "eight", "mixed"):
        for contender, gaps in figures[f"{run}_gaps"].items():
            figures["gaps"][contender] = (
                figures["gaps"].get(contender, 0) + gaps)
    for contender, few in figures["streams25_instructions"].items():
        many = figures["streams256_instructions"][contender]
        figures["growth"][contender] = (many / 256) / (few / 25)
    return figures


def show(figure: float | None) -> str:
    if figure is None:
        return ""
    return f"{figure:.0f}" if abs(figure) >= 100 else f"{figure:.3g}"


def verdict(row: Row, figures: Figures) -> list[str]:
    if not row.target:
        return ["", ""]
    try:
        met = row.target.is_met(figures[row.measure]["drender"], figures)
    except KeyError:
        return [row.target.words, "not run"]
    return [row.target.words, "met" if met else "**missed**"]


def cells(row: Row, figures: Figures) -> list[str]:
    measured = figures[row.measure]
    peers = ["" if row.rival else show(measured.get(peer)) for peer in PEERS]
    other = ""
    if row.rival and row.rival[0] in measured:
        other = f"{row.rival[1]}: {show(measured[row.rival[0]])}"
    return [row.title, show(measured.get("drender")), *peers, other,
            *verdict(row, figures)]


def main() -> None:
    figures = read(Path(sys.argv[1]))
    heading = ["Measure", "DRender", *PEERS.values(), "Other", "Target", ""]
    table = [heading, ["---"] * len(heading)]
    table += [cells(row, figures) for row in ROWS if figures[row.measure]]
    widths = [max(map(len, column)) for column in zip(*table)]
    for line in table:
        print("|", " | ".join(map(str.ljust, line, widths)), "|")


if __name__ == "__main__":
    main()
