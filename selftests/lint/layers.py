# SPDX-License-Identifier: MIT
"""Check that includes point one way, and that files have the right licence."""

import os
import re
import sys
from pathlib import Path
from typing import Iterator

# A file belongs to the first part that matches.  It may include that part's
# headers, those of the parts listed, and any header that is installed.
PARTS: dict[str, list[str]] = {
    r".*/include/": [],
    r"common/": [],
    r"protocol/": ["common/"],
    r"driver/": [],
    r"daemon/dsp/": ["common/"],
    r"daemon/": ["common/", "protocol/", "daemon/dsp/"],
    r"fuse/": ["common/"],
    r"lib/examples/": [],
    r"lib/[^/]+/": ["common/"],
    r"lib/": ["common/", "protocol/"],
    r"cli/": ["common/"],
}
LICENCES = {"driver/": "GPL-2.0-only", "Kbuild": "GPL-2.0-only",
            "dts/": "GPL-2.0-only OR MIT"}
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')
TAG = re.compile(r"SPDX-License-Identifier: \(?([\w. -]*\w)")


def part_of(path: str) -> tuple[str, list[str]]:
    for pattern, allowed in PARTS.items():
        if match := re.match(pattern, path):
            return match[0], allowed
    return "", []


def resolve(name: str, includer: str) -> str | None:
    for folder in (os.path.dirname(includer), "."):
        if os.path.isfile(path := os.path.join(folder, name)):
            return os.path.normpath(path)
    return None


def include_faults(path: str, lines: list[str]) -> Iterator[str]:
    part, allowed = part_of(path)
    for number, line in enumerate(lines, 1):
        match = INCLUDE.match(line)
        if not match or not part:
            continue
        if match[1].startswith("cdio/") and "GPL-3" not in lines[0]:
            yield f"{path}:{number}: only GPL-3 files may use libcdio"
        header = resolve(match[1], path)
        if (header and "/include/" not in header
                and part_of(header)[0] not in [part, *allowed]):
            yield f"{path}:{number}: {part} may not include {header}"


def licence_faults(path: str, lines: list[str]) -> Iterator[str]:
    tag = TAG.search("\n".join(lines[:2]))
    wanted = [licence for start, licence in LICENCES.items()
              if path.startswith(start)] or ["MIT"]
    if path.startswith("selftests/"):
        wanted += ["GPL-2.0-only", "GPL-3.0-or-later"]
    elif path.startswith("cli/cd"):
        wanted += ["GPL-3.0-or-later"]
    if not tag or tag[1] not in wanted:
        yield f"{path}:1: the SPDX tag should be {wanted[0]}"


def main(paths: list[str]) -> int:
    faults: list[str] = []
    for path in paths:
        lines = Path(path).read_text().splitlines()
        faults += licence_faults(path, lines)
        faults += include_faults(path, lines)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
