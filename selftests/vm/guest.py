# SPDX-License-Identifier: MIT
"""`make vm`: put a guest together and boot it.

The settings come from VM_* variables, which mk/vm.mk exports, so that no
shell has to quote them.
"""

import os
import re
import shlex
import tempfile
from pathlib import Path

from . import qemu
from .common import HERE, RigError
from .initramfs import Initramfs
from .kernel import Kernel

WORKING_FOLDER = "/root"
EMPTY_FOLDERS = ("/dev", "/proc", "/sys", "/run", "/tmp", "/mnt", "/var/lib",
                 "/var/tmp", "/DRender:", WORKING_FOLDER)


def _setting(name: str) -> str:
    return os.environ.get(f"VM_{name}", "").strip()


def _script() -> str:
    """RUN as it was typed, except that make's `$$name` also means `$name`."""
    return re.sub(r"\$\$(?=[\w({?!@#*$])", "$", _setting("RUN"))


def _existing(name: str) -> Path:
    if not Path(name).exists():
        raise RigError(f"{name}: no such file")
    return Path(name)


def _root(kernel: Kernel, scratch: Path) -> Initramfs:
    root = Initramfs(Path(_setting("SYSROOT") or "/"), kernel.architecture)
    for folder in EMPTY_FOLDERS:
        root.add_folder(folder)
    for name in ("bin", "lib", "libexec", "share"):
        if (built := Path(_setting("BUILD"), name)).exists():
            root.add(built, f"/usr/{name}")
    for name in _setting("PROGRAMS").split():
        root.add_system(name)
    root.add_link("/bin/sh", "dash")
    root.add_link("/bin/awk", "mawk")
    for name in ("depmod", "insmod", "lsmod", "modinfo", "modprobe", "rmmod"):
        root.add_link(f"/sbin/{name}", "/bin/kmod")
    root.add_modules(kernel, _setting("MODULES").split())
    root.add(HERE / "root", "/")
    for entry in _setting("INSTALL").split():
        source, path = entry.split(":", 1)
        root.add(_existing(source), path)
    for name in shlex.split(_setting("FILES")):
        root.add(_existing(name),
                 f"{WORKING_FOLDER}/{Path(os.path.abspath(name)).name}")
    if _script():
        (scratch / "run").write_text(_script() + "\n")
        root.add(scratch / "run", "/etc/rig/run")
    return root


def run(kernel: Kernel) -> int:
    interactive = not _script()
    capture = _setting("CAPTURE")
    out = Path(_setting("OUT"))
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="drender-vm-") as folder:
        scratch = Path(folder)
        with open(scratch / "initramfs", "wb") as file:
            _root(kernel, scratch).write(file)
            root_megabytes = file.tell() >> 20
        steady = _setting("STEADY") or ("0" if interactive else "1")
        return qemu.boot(qemu.Machine(
            kernel=kernel,
            out=out,
            interactive=interactive,
            steady=steady != "0",
            memory=int(_setting("MEMORY") or 768 + 3 * root_megabytes),
            rate=int(_setting("RATE")),
            controller=_setting("HDA"),
            capture=_existing(capture) if capture else None,
            boot_options=_setting("APPEND"),
            extra_backends=_setting("AUDIODEVS").split(),
            extra_arguments=shlex.split(_setting("QEMU_ARGS")),
            timeout=None if interactive else float(_setting("TIMEOUT")),
        ), scratch)
