# SPDX-License-Identifier: MIT
"""Reads the text of "lsusb -v", and rebuilds the bytes that it describes."""

import re
from dataclasses import dataclass, field

FIELD = re.compile(r"\s*((?:bcd|id|dw|[bwti])[a-z]{0,2}[A-Z]\w*|MaxPower|Ba\w+)"
                   r"\s*(?:[(\[][ \d]+[)\]])?\s+(0x[0-9a-f]+|[0-9a-f.]+)")
PREFIX_BYTES = {"bcd": 2, "id": 2, "dw": 4, "w": 2, "t": 3}


@dataclass
class Descriptor:
    title: str
    fields: list[tuple[str, str]] = field(default_factory=list)
    text: str = ""
    raw: bytes = b""

    def all(self, name: str) -> list[int]:
        return [number(key, text) for key, text in self.fields if key == name]

    def get(self, name: str) -> int:
        return next(iter(self.all(name)), 0)

    @property
    def indices(self) -> set[str]:
        """An old lsusb gives each byte of a bitmap a line, under one index."""
        return set(re.findall(r"bmaControls\(([ \d]+)\)", self.text))

    def width(self, name: str, text: str) -> int:
        if name == "bmaControls":
            lines = len(self.all(name)) // len(self.indices)
            return (self.get("bControlSize") or 4) // lines
        if name.startswith("bm") and text.startswith("0x"):
            return len(text) // 2 - 1
        return next((size for prefix, size in PREFIX_BYTES.items()
                     if name.startswith(prefix)), 1)

    def to_bytes(self) -> bytes:
        """lsusb leaves some fields out, so bLength decides the length."""
        if self.raw:
            return self.raw
        data = b"".join(
            number(name, text).to_bytes(8, "little")[:self.width(name, text)]
            for name, text in self.fields)
        return data.ljust(data[0], b"\0")[:data[0]]


def number(name: str, text: str) -> int:
    if name.startswith("bcd"):
        return int(text.replace(".", ""), 16)
    if name == "MaxPower":
        return int(text) // 2
    return int(text, 16) if text.startswith("0x") else int(text.split(".")[0])


def parse(text: str) -> list[Descriptor]:
    """Gives what sysfs would have: the device and its configurations."""
    descriptors: list[Descriptor] = []
    title = ""
    for line in text.splitlines():
        line = line.strip()
        match = FIELD.match(line)
        if re.match("Device Qualifier|Device Status|Binary Object", line):
            break
        if line.startswith("** UNRECOGNIZED:"):
            raw = bytes.fromhex(line.split(":")[1])
            descriptors.append(Descriptor("", raw=raw))
        elif line.endswith(":"):
            title = line[:-1]
        elif match and match[1] == "bLength":
            descriptors.append(Descriptor(title, [(match[1], match[2])]))
        elif descriptors:
            descriptors[-1].text += line + "\n"
            if match:
                descriptors[-1].fields.append((match[1], match[2]))
    return descriptors
