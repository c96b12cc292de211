# SPDX-License-Identifier: MIT
"""Errors, commands and the download cache."""

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
CACHE = Path(os.environ.get("DRENDER_CACHE") or TOP / "build/cache").resolve()


class RigError(Exception):
    """A failure that one line explains."""


def say(action: str, subject: object) -> None:
    print(f"  {action:<7} {subject}", file=sys.stderr, flush=True)


def tool_environment() -> dict[str, str]:
    """Our environment, without the make variables that Kbuild also reads."""
    ours = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "ARCH",
            "CC", "CFLAGS", "LDFLAGS"}
    env = {k: v for k, v in os.environ.items() if k not in ours}
    env["PATH"] += ":/usr/sbin:/sbin"
    env["LC_ALL"] = "C"
    return env


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """Run a command and return its output; the rest shows on failure."""
    done = subprocess.run(command, cwd=cwd, env=tool_environment(), text=True,
                          stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode:
        sys.stderr.write(done.stdout + done.stderr)
        raise RigError(f"{command[0]} failed with status {done.returncode}")
    return done.stdout


def cached(name: str, fill: Callable[[Path], None]) -> Path:
    """Return the cache folder `name`, calling `fill` on it the first time.

    Other users of the cache wait meanwhile.  A folder that was left half
    filled is made again.
    """
    folder = CACHE / name
    complete = folder / ".complete"
    if complete.exists():
        return folder
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(CACHE / f"{name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not complete.exists():
            say("CACHE", name)
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            fill(folder)
            complete.touch()
    return folder
