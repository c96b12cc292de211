# SPDX-License-Identifier: MIT
"""tune.py FILE BARS: write the first bars of Frère Jacques as a WAV file."""

import math
import struct
import sys
import wave

RATE = 44100
BEAT_SECONDS = 0.375
MIDDLE_C_HERTZ = 261.63
# Each bar is sung twice.  A note is semitones above middle C, and beats.
BARS: list[list[tuple[int, float]]] = [
    [(0, 1), (2, 1), (4, 1), (0, 1)],
    [(4, 1), (5, 1), (7, 2)],
    [(7, .5), (9, .5), (7, .5), (5, .5), (4, 1), (0, 1)],
    [(0, 1), (-5, 1), (0, 2)],
]


def pluck(semitones: int, beats: float) -> bytes:
    step = 2 * math.pi * MIDDLE_C_HERTZ * 2 ** (1 + semitones / 12) / RATE
    length = round(beats * BEAT_SECONDS * RATE)
    samples = []
    for n in range(length):
        envelope = min(n / 200, (length - n) / 800, math.exp(-4 * n / RATE))
        tone = math.sin(step * n) + envelope * math.sin(2 * step * n) / 2
        samples.append(round(9000 * envelope * tone))
    return struct.pack(f"<{length}h", *samples)


def main(path: str, bar_count: int) -> None:
    with wave.open(path, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        for bar in range(bar_count):
            for note in BARS[bar // 2]:
                file.writeframes(pluck(*note))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
