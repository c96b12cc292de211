# SPDX-License-Identifier: MIT
"""Counts the results in cmocka's TAP and kselftest's nested KTAP."""

import re
from dataclasses import dataclass, field

SKIP_STATUS = 4
PLAN = re.compile(r"1\.\.(\d+)")
RESULT = re.compile(r"(not )?ok \d+\b[ -]*(.*)")


@dataclass
class Tally:
    passed: int = 0
    skipped: int = 0
    failures: list[str] = field(default_factory=list)

    def add(self, other: "Tally", prefix: str = "") -> None:
        self.passed += other.passed
        self.skipped += other.skipped
        self.failures += [prefix + name for name in other.failures]

    @property
    def total(self) -> int:
        return self.passed + self.skipped + len(self.failures)

    def __str__(self) -> str:
        return (f"{self.passed} passed, {len(self.failures)} failed, "
                f"{self.skipped} skipped")


def count(lines: list[str], nested: bool) -> Tally:
    """Count each case once; a plan that was not kept is a failure.

    With `nested`, a result stands for the cases that its program printed
    behind "# ", and counts itself only if they do not explain it.
    """
    tally = Tally()
    planned = seen = 0
    comments: list[str] = []
    for line in lines:
        if plan := PLAN.match(line):
            planned += int(plan[1])
        elif result := RESULT.match(line):
            seen += 1
            cases = count(comments, False) if nested else Tally()
            comments = []
            tally.add(cases, f"{result[2].split(' #')[0]}: ")
            # cmocka 1.1.5 calls a skipped case "not ok".
            if "# SKIP" in line:
                tally.skipped += not cases.total
            elif not result[1]:
                tally.passed += not cases.total
            elif not cases.failures:
                tally.failures.append(result[2])
        elif line.startswith("# "):
            comments.append(line[2:])
    if planned and seen != planned:
        tally.failures.append(f"{seen} results for a plan of {planned}")
    return tally


def judge(output: str, status: int, nested: bool) -> Tally:
    """The results of one program, whose exit status also has a say."""
    tally = count(output.splitlines(), nested)
    if status == SKIP_STATUS and not nested and not tally.failures:
        tally.skipped += not tally.total
    elif status and not tally.failures:
        tally.failures.append(f"killed by signal {-status}" if status < 0
                              else f"exit status {status}")
    elif not tally.total:
        tally.failures.append("no results")
    return tally
