# SPDX-License-Identifier: MIT
"""Debian packages, unpacked into the cache instead of being installed."""

import hashlib
import os
import re
import subprocess
import tempfile
from pathlib import Path

from .common import RigError, cached, run, say


class Archive:
    """The machine's apt sources, seen with a private, up-to-date state.

    This needs no root, and serves any architecture.
    """

    def __init__(self, architecture: str) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="drender-apt-")
        state = Path(self._folder.name)
        self._debs = state / "archives"
        for folder in (state / "lists", self._debs):
            (folder / "partial").mkdir(parents=True)
        (state / "status").touch()
        settings = {
            "APT::Architecture": architecture,
            "APT::Architectures": architecture,
            "APT::Sandbox::User": "root",
            "Acquire::Languages": "none",
            "Acquire::Retries": "3",
            "Dir::State": state,
            "Dir::State::status": state / "status",
            "Dir::Cache": state,
            "Dir::Cache::pkgcache": "pkgcache.bin",
        }
        self._options = [f"-o{key}={value}" for key, value in settings.items()]
        # One dead source does no harm unless it held a package that we need.
        subprocess.run(["apt-get", *self._options, "-qq", "update"],
                       stdin=subprocess.DEVNULL, capture_output=True)

    def dependency(self, package: str, pattern: str) -> str:
        """The first dependency of `package` whose name matches `pattern`."""
        depends = run("apt-cache", *self._options, "depends", package)
        match = re.search(rf"Depends: <?({pattern})>?$", depends, re.MULTILINE)
        if not match:
            raise RigError(f"apt offers no {package}: the guests need "
                           "Debian 12's main and security sources")
        return match[1]

    def unpack(self, packages: list[str], root: Path) -> None:
        say("FETCH", " ".join(packages))
        run("apt-get", *self._options, "download", *packages, cwd=self._debs)
        self._unpack_downloads(root)

    def unpack_with_dependencies(self, packages: list[str],
                                 root: Path) -> None:
        say("FETCH", " ".join(packages))
        run("apt-get", *self._options, "install", "--download-only", "--yes",
            "--no-install-recommends", *packages)
        self._unpack_downloads(root)

    def _unpack_downloads(self, root: Path) -> None:
        for name in ("bin", "sbin", "lib"):
            (root / "usr" / name).mkdir(parents=True, exist_ok=True)
            if not (root / name).exists():
                (root / name).symlink_to(f"usr/{name}")
        for deb in sorted(self._debs.glob("*.deb")):
            run("bash", "-o", "pipefail", "-c",
                'dpkg-deb --fsys-tarfile "$1" | tar -x -C "$2" '
                "--keep-directory-symlink --no-same-owner", "-", deb, root)
            deb.unlink()
        _confine_links(root)


def _confine_links(root: Path) -> None:
    """Make absolute links point into `root` rather than at the host."""
    for folder, folders, files in os.walk(root):
        for link in (Path(folder, name) for name in folders + files):
            if link.is_symlink() and link.readlink().is_absolute():
                target = root / link.readlink().relative_to("/")
                link.unlink()
                link.symlink_to(os.path.relpath(target, folder))


def sysroot(architecture: str, packages: list[str]) -> Path:
    """A root that holds `packages` for another architecture."""
    packages = sorted(set(packages))
    key = hashlib.sha256(" ".join(packages).encode()).hexdigest()[:8]
    return cached(
        f"sysroot-{architecture}-{key}",
        lambda root: Archive(architecture).unpack_with_dependencies(packages,
                                                                    root))
