# SPDX-License-Identifier: MIT
"""The guest's root filesystem, as an uncompressed cpio archive."""

import lzma
import os
import stat
import struct
import tempfile
from pathlib import Path, PurePosixPath
from typing import BinaryIO, Iterator

from .common import RigError, run
from .kernel import Kernel

TRIPLETS = {"amd64": "x86_64-linux-gnu", "arm64": "aarch64-linux-gnu"}
MERGED_FOLDERS = ("bin", "sbin", "lib", "lib64")
PT_LOAD, PT_DYNAMIC, PT_INTERP = 1, 2, 3
DT_NEEDED, DT_STRTAB, DT_RPATH, DT_RUNPATH = 1, 5, 15, 29


def elf_needs(data: bytes) -> tuple[list[str], list[str]]:
    """The loader and libraries of a 64-bit ELF file, and its search path."""
    if not data.startswith(b"\x7fELF\x02\x01") or len(data) < 64:
        return [], []

    def string(at: int) -> str:
        return data[at:data.index(0, at)].decode()

    table, entry_size, count = struct.unpack_from("<Q14xHH", data, 32)
    segments = [struct.unpack_from("<I4xQQ8xQ", data, table + i * entry_size)
                for i in range(count)]
    needs = [string(at) for kind, at, _, _ in segments if kind == PT_INTERP]
    tags = [tag for kind, at, _, size in segments if kind == PT_DYNAMIC
            for tag in struct.iter_unpack("<qQ", data[at:at + size])]
    if not tags:
        return needs, []
    address = next(value for tag, value in tags if tag == DT_STRTAB)
    strings = next(at + address - base for kind, at, base, size in segments
                   if kind == PT_LOAD and base <= address < base + size)
    needs += [string(strings + at) for tag, at in tags if tag == DT_NEEDED]
    search = [folder for tag, at in tags if tag in (DT_RPATH, DT_RUNPATH)
              for folder in string(strings + at).split(":")]
    return needs, search


class Initramfs:
    """Files by their path in the guest.  Programs bring their libraries."""

    def __init__(self, sysroot: Path, architecture: str) -> None:
        self._sysroot = sysroot
        self._library_folders = [f"/usr/lib/{TRIPLETS[architecture]}",
                                 "/usr/lib"]
        self._entries: dict[PurePosixPath, tuple[int, bytes]] = {}
        for name in MERGED_FOLDERS:
            self.add_folder(f"/usr/{name}")
            self._entries[PurePosixPath("/", name)] = (
                stat.S_IFLNK | 0o777, f"usr/{name}".encode())

    def add_folder(self, path: str) -> None:
        self._put(path, stat.S_IFDIR | 0o755, b"")

    def add_link(self, path: str, target: str) -> None:
        self._put(path, stat.S_IFLNK | 0o777, target.encode())

    def add(self, source: Path, path: str) -> None:
        """Copy a file or a folder of the host to `path`."""
        if source.is_dir():
            self.add_folder(path)
            for child in sorted(source.iterdir()):
                if child.is_symlink() and "/" not in os.readlink(child):
                    self.add_link(f"{path}/{child.name}", os.readlink(child))
                elif child.exists():
                    self.add(child, f"{path}/{child.name}")
            return
        data = source.read_bytes()
        executable = source.stat().st_mode & stat.S_IXUSR
        self._put(path, stat.S_IFREG | (0o755 if executable else 0o644), data)
        needs, search = elf_needs(data)
        for library in needs:
            self._add_library(library, search + self._library_folders)

    def add_system(self, name: str) -> None:
        """Copy a program, or an absolute path or pattern, from the sysroot."""
        patterns = [name[1:]] if name.startswith("/") else [
            f"{folder}/{name}"
            for folder in ("usr/bin", "usr/sbin", "bin", "sbin")]
        for pattern in patterns:
            matches = sorted(self._sysroot.glob(pattern))
            for match in matches:
                self.add(match, f"/{match.relative_to(self._sysroot)}")
            if matches:
                return
        raise RigError(f"the guest needs {name}, which is not in "
                       f"{self._sysroot}: install its package")

    def add_modules(self, kernel: Kernel, names: list[str]) -> None:
        """Add the kernel's modules `names`, and all of this tree's."""
        ours = list(kernel.build_tree.rglob("*.ko"))
        for module in ours:
            depends = run("modinfo", "-F", "depends", module)
            names = names + depends.strip().split(",")
        release = kernel.modules.name
        with tempfile.TemporaryDirectory() as root:
            folder = Path(root, "lib/modules", release)
            (folder / "kernel").mkdir(parents=True)
            for module in [*kernel.module_files(names), *ours]:
                data = module.read_bytes()
                (folder / "kernel" / module.name.removesuffix(".xz")
                 ).write_bytes(lzma.decompress(data)
                               if module.suffix == ".xz" else data)
            for index in ("builtin", "builtin.modinfo"):
                (folder / f"modules.{index}").symlink_to(
                    kernel.modules / f"modules.{index}")
            (folder / "modules.order").touch()
            run("depmod", "-b", root, release)
            self.add(folder, f"/usr/lib/modules/{release}")

    def write(self, file: BinaryIO) -> None:
        for number, (name, mode, data) in enumerate(self._members(), 1):
            fields = (number, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0,
                      len(name) + 1, 0)
            header = b"070701" + b"".join(b"%08x" % n for n in fields)
            for part in (header + name + b"\0", data):
                file.write(part)
                file.write(bytes(-len(part) % 4))

    def _members(self) -> Iterator[tuple[bytes, int, bytes]]:
        for path, (mode, data) in sorted(self._entries.items()):
            yield os.fsencode(path.relative_to("/")), mode, data
        yield b"TRAILER!!!", 0, b""

    def _add_library(self, name: str, folders: list[str]) -> None:
        """A library that the sysroot lacks is taken to be this tree's."""
        paths = [name] if name.startswith("/") else [
            f"{folder}/{name}" for folder in folders if folder.startswith("/")]
        for path in paths:
            if _merged(path) in self._entries:
                return
        for path in paths:
            if (self._sysroot / path[1:]).exists():
                self.add(self._sysroot / path[1:], path)
                return

    def _put(self, path: str, mode: int, data: bytes) -> None:
        merged = _merged(path)
        for parent in merged.parents[:-1]:
            self._entries.setdefault(parent, (stat.S_IFDIR | 0o755, b""))
        if merged.name:
            self._entries[merged] = (mode, data)


def _merged(path: str) -> PurePosixPath:
    parts = PurePosixPath(path).parts[1:]
    if parts and parts[0] in MERGED_FOLDERS:
        return PurePosixPath("/usr", *parts)
    return PurePosixPath("/", *parts)
