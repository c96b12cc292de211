# SPDX-License-Identifier: MIT
"""The guests' kernels, and this tree's modules built for them."""

import hashlib
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .common import HERE, TOP, RigError, cached, run, say, tool_environment
from .debian import Archive

SOURCE_PACKAGE = "linux-source-6.12"
SOURCE_PARTS = [
    "COPYING", "LICENSES", "scripts", "tools/include", "tools/scripts",
    "tools/testing/selftests/alsa", "tools/testing/selftests/kselftest",
    "tools/testing/selftests/kselftest.h",
    "tools/testing/selftests/kselftest_harness.h",
    "tools/testing/selftests/lib.mk",
    "tools/testing/selftests/run_kselftest.sh",
]


@dataclass
class Kernel:
    """A kernel in the cache: `image`, `headers` and `lib/modules`."""

    name: str
    architecture: str
    folder: Path

    @property
    def image(self) -> Path:
        return self.folder / "image"

    @property
    def headers(self) -> Path:
        return (self.folder / "headers").resolve()

    @property
    def modules(self) -> Path:
        return next((self.folder / "lib/modules").iterdir())

    @property
    def build_tree(self) -> Path:
        """Where this tree's modules are built for the kernel."""
        return TOP / f"build/modules/{self.name}-{self.architecture}"

    def module_files(self, names: list[str]) -> set[Path]:
        """The files of the modules `names` and of all that they need.

        Kernels differ in what they build in or leave out, so a name that is
        not a module here is no error.
        """
        wanted = {name.replace("-", "_") for name in names}
        modules = self.modules
        files: set[Path] = set()
        for line in (modules / "modules.dep").read_text().splitlines():
            paths = line.replace(":", "").split()
            name = os.path.basename(paths[0]).split(".")[0]
            if name.replace("-", "_") in wanted:
                files.update(modules / path for path in paths)
        return files


def find(name: str, architecture: str) -> Kernel:
    if architecture not in ("amd64", "arm64"):
        raise RigError(f"no guest for ARCH={architecture}: use amd64 or arm64")
    if name in ("6.1", "6.12"):
        folder = cached(f"linux-{name}-{architecture}",
                        lambda to: _fetch(name, architecture, to))
    elif name == "debug" and architecture == "amd64":
        config = (HERE / "debug.config").read_bytes()
        folder = cached(f"linux-debug-{hashlib.sha256(config).hexdigest()[:8]}",
                        _compile_debug)
    else:
        raise RigError(f"no KERNEL={name} for {architecture}: "
                       "use 6.1, 6.12 or, on amd64, debug")
    return Kernel(name, architecture, folder)


def source() -> Path:
    """The kselftest and scripts folders of Debian's kernel source."""
    def fetch(folder: Path) -> None:
        Archive("amd64").unpack([SOURCE_PACKAGE], folder / "package")
        _extract_source(folder, folder, SOURCE_PARTS)

    return cached("linux-source", fetch)


def _extract_source(package: Path, to: Path, parts: list[str]) -> None:
    run("tar", "-x", "--strip-components=1", "--no-same-owner", "-C", to,
        "-f", package / f"package/usr/src/{SOURCE_PACKAGE}.tar.xz",
        *(f"{SOURCE_PACKAGE}/{part}" for part in parts))


def _fetch(name: str, architecture: str, folder: Path) -> None:
    archive = Archive(architecture)
    flavour = architecture if name == "6.1" else f"{name}-{architecture}"
    image = archive.dependency(f"linux-image-{flavour}", r"linux-image-\S+")
    release = image.removeprefix("linux-image-")
    headers = f"linux-headers-{release}"
    common = archive.dependency(headers, r"linux-headers-\S+-common")
    kbuild = archive.dependency(headers, r"linux-kbuild-\S+")
    archive.unpack([image, headers, common], folder)
    # Kbuild's own programs run on the host.
    host = run("dpkg", "--print-architecture").strip()
    (archive if host == architecture else Archive(host)).unpack([kbuild],
                                                                folder)

    (folder / "headers").symlink_to(f"usr/src/{headers}")
    makefile = folder / "headers/Makefile"
    makefile.write_text(makefile.read_text().replace(
        " /usr/src/", f" {folder}/usr/src/"))
    run("depmod", "-b", folder, release)
    (folder / "image").symlink_to(f"boot/vmlinuz-{release}")


def _compile_debug(folder: Path) -> None:
    tree = folder / "headers"
    tree.mkdir()
    _extract_source(source(), tree, [])
    say("KERNEL", "debug (about ten minutes, once)")
    run("make", "tinyconfig", cwd=tree)
    run("scripts/kconfig/merge_config.sh", ".config", HERE / "debug.config",
        cwd=tree)
    run("make", f"-j{os.cpu_count()}", "bzImage", "modules", cwd=tree)
    run("make", "modules_install", f"INSTALL_MOD_PATH={folder}", cwd=tree)
    shutil.copy(tree / "arch/x86/boot/bzImage", folder / "image")


def build_modules(kernel: Kernel, sources: list[str],
                  make_arguments: list[str]) -> None:
    """Run Kbuild on a tree of links, since Linux 6.1 builds in place."""
    tree = kernel.build_tree
    tree.mkdir(parents=True, exist_ok=True)
    run("find", tree, "-xtype", "l", "-delete")
    for name in sources:
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        run("cp", "-rsfT", TOP / name, tree / name)
    if kernel.architecture == "arm64":
        make_arguments = ["ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-",
                          *make_arguments]
    say("MODULES", tree.relative_to(TOP))
    if subprocess.run(["make", "-s", "-C", str(kernel.headers), f"M={tree}",
                       "CONFIG_DEBUG_INFO_BTF_MODULES=", *make_arguments,
                       "modules"], env=tool_environment()).returncode:
        raise RigError(f"the modules do not build for Linux {kernel.name}")
