# SPDX-License-Identifier: MIT
"""Draw the output of `resampler --response` as SVG."""

import math
import sys
from collections import defaultdict
from dataclasses import dataclass

WIDTH, HEIGHT = 330, 170
TOP_KHZ = 24
GAIN, RESIDUAL = "#1565c0", "#c62828"

Curve = list[tuple[float, float]]


@dataclass
class Panel:
    """One graph: kHz across, and dB from `levels[0]` at the top."""

    left: int
    top: int
    levels: list[float]

    def x(self, khz: float) -> float:
        return round(self.left + WIDTH * khz / TOP_KHZ, 1)

    def y(self, db: float) -> float:
        high, low = self.levels[0], self.levels[-1]
        return round(self.top + HEIGHT * (high - db) / (high - low), 1)

    def draw_axes(self, title: str) -> None:
        bottom = self.top + HEIGHT
        text(self.left, self.top - 10, title, 'font-weight="bold"')
        for db in self.levels:
            rule(f"M{self.left} {self.y(db)}h{WIDTH}")
            text(self.left - 5, self.y(db) + 4, f"{db:g}", 'text-anchor="end"')
        for khz in range(0, TOP_KHZ + 1, 4):
            rule(f"M{self.x(khz)} {self.top}V{bottom}")
            text(self.x(khz), bottom + 14, str(khz), 'text-anchor="middle"')
        text(self.x(TOP_KHZ / 2), bottom + 28, "input tone, kHz",
             'text-anchor="middle"')

    def draw_curve(self, curve: Curve, colour: str) -> None:
        """The curve ends where it leaves the bottom of the panel."""
        points = []
        for khz, db in curve:
            if math.isfinite(db):
                points.append(
                    f"{self.x(khz)},{self.y(max(db, self.levels[-1]))}")
            if db < self.levels[-1]:
                break
        print(f'<polyline fill="none" stroke="{colour}" stroke-width="1.5" '
              f'points="{" ".join(points)}"/>')


def rule(path: str) -> None:
    print(f'<path stroke="#ddd" d="{path}"/>')


def text(x: float, y: float, words: str, style: str) -> None:
    print(f'<text x="{x}" y="{y}" {style}>{words}</text>')


def main() -> None:
    gains: dict[str, Curve] = defaultdict(list)
    residuals: dict[str, Curve] = defaultdict(list)
    for line in sys.stdin:
        source, target, hz, gain, residual = map(float, line.split())
        name = f"{source / 1000:g} to {target / 1000:g} kHz"
        gains[name].append((hz / 1000, gain))
        residuals[name].append((hz / 1000, residual))

    print('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 480" '
          'font-family="sans-serif" font-size="11">\n'
          '<rect width="800" height="480" fill="white"/>')
    for column, name in enumerate(gains):
        whole = Panel(50 + 395 * column, 30, list(range(0, -161, -20)))
        whole.draw_axes(f"{name}, dB")
        whole.draw_curve(gains[name], GAIN)
        whole.draw_curve(residuals[name], RESIDUAL)
        text(whole.x(1), whole.y(-14), "gain", f'fill="{GAIN}"')
        text(whole.x(1), whole.y(-132), "noise, images and aliases",
             f'fill="{RESIDUAL}"')
        close = Panel(whole.left, 270, [0.1, 0.05, 0, -0.05, -0.1])
        close.draw_axes("The gain, magnified")
        close.draw_curve(gains[name], GAIN)
    print("</svg>")


if __name__ == "__main__":
    main()
