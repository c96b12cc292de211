# SPDX-License-Identifier: MIT
"""One run of QEMU, and the host's side of the guest's `rig` command.

The guest leaves a request in shared memory and writes to a pvpanic device,
which pauses the machine until we have answered.  So a request takes no guest
time, however busy the host is.  rig.c describes the memory.
"""

import json
import mmap
import os
import socket
import struct
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .common import RigError
from .kernel import Kernel

MAILBOX_SIZE = 4 << 20
MAILBOX_HEADER = struct.Struct("<II")
ANSWERED, ANSWERED_IN_PART, REFUSED = 2, 3, 4
WAV_HEADER_SIZE = 44

MACHINES = {
    "amd64": "qemu-system-x86_64 -M q35,sata=off,smbus=off -cpu max",
    "arm64": "qemu-system-aarch64 -M virt -cpu cortex-a57",
}
BOOT_OPTIONS = {
    "amd64": "console=ttyS0 nokaslr no_timer_check tsc=reliable",
    "arm64": "console=ttyAMA0",
}


@dataclass
class Machine:
    kernel: Kernel
    out: Path
    interactive: bool
    steady: bool
    memory: int
    rate: int
    controller: str
    capture: Path | None
    boot_options: str
    extra_backends: list[str]
    extra_arguments: list[str]
    timeout: float | None


def _escape(path: Path) -> str:
    return str(path).replace(",", ",,")


def _audio_backend(machine: Machine, name: str) -> str:
    """QEMU's "none" needs no ALSA module, but loses time at each pause."""
    options = [f"frequency={machine.rate}"]
    if machine.capture:
        # ALSA's null device never blocks: a buffer of one tick paces it.
        driver = "alsa,timer-period=10000,in.dev=feed,out.dev=sink"
        options += ["buffer-length=10000", "period-length=5000",
                    "try-poll=off"]
    else:
        driver = "none"
    return ",".join([driver, f"id={name}"] + [
        f"{way}.{option}" for way in ("in", "out") for option in options])


def _alsa_configuration(capture: Path) -> str:
    return f"""
        pcm.sink.type null
        pcm.feed {{
            type file
            slave.pcm sink
            file /dev/null
            infile {json.dumps(str(capture.resolve()), ensure_ascii=False)}
        }}
    """


def _command(machine: Machine, scratch: Path, monitor: int) -> list[str]:
    architecture = machine.kernel.architecture
    command = MACHINES[architecture].split() + [
        "-nodefaults", "-display", "none", "-no-reboot", "-S",
        "-m", str(machine.memory),
        "-serial", "mon:stdio" if machine.interactive else "stdio",
        "-kernel", str(machine.kernel.image),
        "-initrd", str(scratch / "initramfs"),
        "-append", f"{BOOT_OPTIONS[architecture]} loglevel=4 panic=-1 "
        f"cryptomgr.notests {machine.boot_options}",
        "-chardev", f"socket,id=qmp,fd={monitor}",
        "-mon", "chardev=qmp,mode=control",
        "-action", "panic=pause",
        "-object", f"memory-backend-file,id=mailbox,share=on,"
        f"size={MAILBOX_SIZE},mem-path={_escape(scratch / 'mailbox')}",
        "-device", "ivshmem-plain,memdev=mailbox,addr=18.0",
        "-device", "pvpanic-pci,addr=19.0",
    ]
    for name in ["hda", *machine.extra_backends]:
        command += ["-audiodev", _audio_backend(machine, name)]
    if machine.controller != "none":
        command += ["-device", f"{machine.controller},id=hda0,addr=01.0",
                    "-device", "hda-duplex,bus=hda0.0,audiodev=hda"]
    if machine.steady:
        command += ["-icount", "shift=0,sleep=off", "-rtc", "clock=vm"]
    return command + machine.extra_arguments


class Monitor:
    """QEMU's machine protocol.  Raises EOFError once QEMU has gone."""

    def __init__(self, connection: socket.socket,
                 timeout: float | None) -> None:
        self._connection = connection
        self._lines = connection.makefile("rb")
        self._deadline = time.monotonic() + timeout if timeout else None
        self._events: list[str] = []
        self._receive()
        self.execute("qmp_capabilities")

    def execute(self, command: str, arguments: Any = None) -> Any:
        request = {"execute": command, "arguments": arguments or {}}
        self._connection.sendall(json.dumps(request).encode())
        while "event" in (message := self._receive()):
            self._events.append(message["event"])
        if "error" in message:
            raise RigError(message["error"]["desc"])
        return message["return"]

    def human(self, line: str) -> str:
        reply = self.execute("human-monitor-command", {"command-line": line})
        return str(reply).replace("\r", "")

    def next_event(self) -> str:
        return str(self._events.pop(0) if self._events
                   else self._receive().get("event"))

    def _receive(self) -> Any:
        if self._deadline:
            self._connection.settimeout(
                max(self._deadline - time.monotonic(), 0.01))
        line = self._lines.readline()
        if not line:
            raise EOFError
        return json.loads(line)


class Host:
    """Answers the guest's requests."""

    def __init__(self, machine: Machine, scratch: Path,
                 monitor: Monitor) -> None:
        self._machine = machine
        self._scratch = scratch
        self._monitor = monitor
        self._taps: list[Path] = []  # in QEMU's order: newest first
        self._unsent = memoryview(b"")
        self._exit_status: int | None = None
        self._start_tap(machine.out / "out.wav", "hda")

    def serve(self, mailbox: mmap.mmap) -> int:
        """Run the guest until it asks to stop; return its exit status."""
        room = MAILBOX_SIZE - MAILBOX_HEADER.size
        while self._exit_status is None:
            self._monitor.execute("cont")
            while (event := self._monitor.next_event()) != "GUEST_PANICKED":
                if event == "SUSPEND":  # its clock stands still: no alarm rings
                    self._monitor.execute("system_wakeup")
            _, size = MAILBOX_HEADER.unpack_from(mailbox)
            mailbox.seek(MAILBOX_HEADER.size)
            try:
                self._unsent = memoryview(self._answer(mailbox.read(size)))
                state = (ANSWERED_IN_PART if len(self._unsent) > room
                         else ANSWERED)
            except (RigError, ValueError, FileNotFoundError) as error:
                self._unsent = memoryview(str(error).strip().encode())
                state = REFUSED
            reply, self._unsent = self._unsent[:room], self._unsent[room:]
            mailbox.seek(0)
            mailbox.write(MAILBOX_HEADER.pack(state, len(reply)) + reply)
        return self._exit_status

    def _answer(self, request: bytes) -> bytes | memoryview:
        verb, argument, data = request.split(b"\0", 2)
        text = os.fsdecode(argument)
        match verb:
            case b"more":
                return self._unsent
            case b"record":
                self._record(text)
            case b"recording":
                return self._recording(text)
            case b"monitor":
                reply = self._monitor.human(text)
                if reply.startswith(("Error", "unknown command")):
                    raise RigError(reply)
                return reply.encode()
            case b"create" | b"append":
                with open(self._machine.out / Path(text).name,
                          "wb" if verb == b"create" else "ab") as file:
                    file.write(data)
            case b"exit":
                self._exit_status = int(text)
            case _:
                raise RigError(f"unknown request {verb!r}")
        return b""

    def _tap_path(self, backend: str) -> Path:
        return self._scratch / f"tap-{Path(backend).name}.wav"

    def _record(self, backend: str) -> None:
        path = self._tap_path(backend)
        if path in self._taps:
            self._stop_tap(path)
        self._start_tap(path, backend)

    def _recording(self, backend: str) -> bytes:
        path = self._tap_path(backend)
        if path not in self._taps:
            raise RigError(f"{backend} is not being recorded: use rig record")
        self._stop_tap(path)  # QEMU flushes the file only when it closes it
        samples = path.read_bytes()[WAV_HEADER_SIZE:]
        self._start_tap(path, backend)
        return samples

    def _start_tap(self, path: Path, backend: str) -> None:
        name = json.dumps(str(path), ensure_ascii=False)
        if complaint := self._monitor.human(
                f"wavcapture {name} {backend} {self._machine.rate} 16 2"):
            raise RigError(complaint)
        self._taps.insert(0, path)

    def _stop_tap(self, path: Path) -> None:
        self._monitor.human(f"stopcapture {self._taps.index(path)}")
        self._taps.remove(path)


def _finish_wav(path: Path, rate: int) -> None:
    """Write the header, which QEMU leaves unfinished if it is killed."""
    path.touch()
    size = min(max(path.stat().st_size - WAV_HEADER_SIZE, 0), 0xffffffd0)
    with open(path, "r+b") as file:
        file.write(struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", size + 36,
                               b"WAVEfmt ", 16, 1, 2, rate, rate * 4, 4, 16,
                               b"data", size))


def boot(machine: Machine, scratch: Path) -> int:
    """Boot `scratch`/initramfs and return the guest's exit status."""
    environment = dict(os.environ)
    if machine.capture:
        (scratch / "alsa.conf").write_text(
            _alsa_configuration(machine.capture))
        environment["ALSA_CONFIG_PATH"] = str(scratch / "alsa.conf")
    with open(scratch / "mailbox", "w+b") as file:
        file.truncate(MAILBOX_SIZE)
        mailbox = mmap.mmap(file.fileno(), MAILBOX_SIZE)
    (machine.out / "out.wav").unlink(missing_ok=True)

    ours, theirs = socket.socketpair()
    with theirs:
        qemu = subprocess.Popen(
            _command(machine, scratch, theirs.fileno()), env=environment,
            stdin=None if machine.interactive else subprocess.DEVNULL,
            pass_fds=[theirs.fileno()])
    try:
        monitor = Monitor(ours, machine.timeout)
        status = Host(machine, scratch, monitor).serve(mailbox)
        ours.sendall(b'{"execute": "quit"}')
        qemu.wait()
        return status
    except TimeoutError:
        raise RigError(f"the guest was still running after {machine.timeout:g}"
                       " s: raise TIMEOUT if it needs longer") from None
    except (EOFError, ConnectionError):
        if qemu.wait() == 0 and machine.interactive:
            return 0
        raise RigError("QEMU stopped before the guest had finished") from None
    finally:
        qemu.kill()
        qemu.wait()
        _finish_wav(machine.out / "out.wav", machine.rate)
