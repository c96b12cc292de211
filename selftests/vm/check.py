# SPDX-License-Identifier: MIT
"""`make check`: build the tests, run them side by side and add them up."""

import argparse
import contextlib
import os
import shlex
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from . import tap
from .common import RigError

LOGS = Path("build/check")
LOG_LINES_SHOWN = 100
HOST_TIMEOUT = 300
GUEST_TIMEOUT = 900
PLATFORMS = {
    "6.1": ["KERNEL=6.1", "ARCH=amd64"],
    "6.12": ["KERNEL=6.12", "ARCH=amd64"],
    "arm64": ["KERNEL=6.1", "ARCH=arm64"],
    "debug": ["KERNEL=debug", "ARCH=amd64"],
}
SANITIZERS = ["", "address,undefined", "thread"]
MAKE = ["make", "--silent", "--no-print-directory"]


@dataclass
class Job:
    name: str
    command: list[str]
    timeout: int
    in_guest: bool

    @property
    def log(self) -> Path:
        return LOGS / f"{self.name}.log"

    @property
    def errors(self) -> Path:
        return LOGS / f"{self.name}.err"


def variable(name: str, *settings: str) -> list[str]:
    return subprocess.run([*MAKE, f"print-{name}", *settings], text=True,
                          check=True, close_fds=False,
                          stdout=subprocess.PIPE).stdout.split()


class Plan:
    """Builds the chosen tests, and collects the jobs that run them."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.jobs: list[Job] = []
        self.unbuilt: list[str] = []
        self._patterns: list[str] = arguments.patterns
        self._parallel = ([] if "jobserver" in os.environ.get("MAKEFLAGS", "")
                          else [f"-j{arguments.jobs}"])
        self._slow = variable("SLOW_TESTS")
        self._all: bool = arguments.all

    def add_host_tests(self, sanitize: str) -> None:
        setting = f"SANITIZE={sanitize}"
        label = f"host-{sanitize.split(',')[0]}" if sanitize else "host"
        paths = [path for path in variable("HOST_TESTS", setting)
                 if self._chosen(Path(path).name, "host")]
        if paths and self._build(label, setting, "all", *paths):
            self.jobs += [
                Job(f"{label}/{Path(path).name}", [path],
                    self._timeout(Path(path).name, HOST_TIMEOUT), False)
                for path in paths]

    def add_suites(self, platform: str, settings: list[str]) -> None:
        for suite in variable("GUEST_SUITES"):
            if not self._chosen(suite, "guest") or platform not in (
                    variable(f"GUEST_PLATFORMS_{suite}") or PLATFORMS):
                continue
            name = f"{platform}/{suite}"
            guest = [*settings, f"SUITE={suite}"]
            if not self._build(name, "guest", *guest):
                continue
            timeout = self._timeout(suite, GUEST_TIMEOUT)
            self.jobs.append(Job(name, [
                *MAKE, "boot", *guest, f"OUT={LOGS / name}",
                f"TIMEOUT={timeout}", f"RUN={self._script(suite)}"
            ], timeout + 60, True))

    def _chosen(self, name: str, kind: str) -> bool:
        if any(fnmatch(name, each.split(":")[0]) for each in self._patterns):
            return True
        return ((not self._patterns or kind in self._patterns)
                and (self._all or name not in self._slow))

    def _script(self, suite: str) -> str:
        """A pattern SUITE:FILE runs one file, and SUITE:FILE:CASE one case."""
        words = ["env", "/opt/kselftest/run_kselftest.sh"]
        for pattern in self._patterns:
            if pattern.startswith(f"{suite}:"):
                _, file, *case = pattern.split(":")
                words += ["--test", f"{suite}:{file}"]
                words[1:1] = [f"CASE={name}" for name in case]
        # Kernel messages would break into the lines of results.
        return f"dmesg -n 1; {shlex.join(words)}"

    def _timeout(self, name: str, default: int) -> int:
        return int("".join(variable(f"TIMEOUT_{name}")) or default)

    def _build(self, name: str, *arguments: str) -> bool:
        if subprocess.run([*MAKE, *self._parallel, *arguments],
                          close_fds=False).returncode:
            self.unbuilt.append(f"{name}: does not build")
            return False
        return True


class Runner:
    """Runs each job in a process group, so that nothing outlives it."""

    def __init__(self) -> None:
        self._groups: set[int] = set()

    def run(self, job: Job) -> tuple[Job, tap.Tally, float]:
        start = time.monotonic()
        job.log.parent.mkdir(parents=True, exist_ok=True)
        # Errors are kept apart, so that none lands inside a line of results.
        with open(job.log, "wb") as log, open(job.errors, "wb") as errors:
            process = subprocess.Popen(
                job.command, stdin=subprocess.DEVNULL, stdout=log,
                stderr=errors,
                env={**os.environ, "CMOCKA_MESSAGE_OUTPUT": "TAP"},
                process_group=0, close_fds=False)
        self._groups.add(process.pid)
        overdue = []
        try:
            process.wait(job.timeout)
        except subprocess.TimeoutExpired:
            overdue = [f"still running after {job.timeout} s"]
        self._end(process.pid)
        tally = tap.judge(job.log.read_text(errors="replace"), process.wait(),
                          job.in_guest)
        tally.failures += overdue
        return job, tally, time.monotonic() - start

    def end_all(self) -> None:
        for group in list(self._groups):
            self._end(group)

    def _end(self, group: int) -> None:
        self._groups.discard(group)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(group, signal.SIGKILL)


def report(job: Job, tally: tap.Tally, seconds: float) -> None:
    verdict = "FAIL" if tally.failures else "ok" if tally.passed else "skip"
    print(f"  {verdict:<7} {job.name:<34} {tally} ({seconds:.0f} s)",
          flush=True)
    if tally.failures:
        for path in (job.log, job.errors):
            lines = [line
                     for line in path.read_text(errors="replace").splitlines()
                     if not line.removeprefix("# ").startswith("ok ")]
            if lines:
                print(f"From {path}:", *lines[-LOG_LINES_SHOWN:], sep="\n",
                      flush=True)


def make_plan(arguments: argparse.Namespace) -> Plan:
    plan = Plan(arguments)
    if arguments.all:
        for platform, settings in PLATFORMS.items():
            plan.add_suites(platform, settings)
    elif not arguments.sanitize:
        plan.add_suites(
            "arm64" if arguments.arch == "arm64" else arguments.kernel, [])
    for sanitize in SANITIZERS if arguments.all else [arguments.sanitize]:
        plan.add_host_tests(sanitize)
    if not plan.jobs and not plan.unbuilt:
        raise RigError(f"no test matches {' '.join(arguments.patterns)} "
                       "on this kernel and architecture")
    return plan


def main(arguments: argparse.Namespace) -> int:
    plan = make_plan(arguments)
    total = tap.Tally(failures=plan.unbuilt)
    runner = Runner()
    pool = ThreadPoolExecutor(min(arguments.jobs, 2))
    try:
        for done in as_completed([pool.submit(runner.run, job)
                                  for job in plan.jobs]):
            job, tally, seconds = done.result()
            report(job, tally, seconds)
            total.add(tally, f"{job.name}: ")
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        runner.end_all()
    for failure in total.failures:
        print(f"FAILED {failure}")
    print(total)
    return 1 if total.failures else 0
