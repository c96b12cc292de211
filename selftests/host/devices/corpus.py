#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Holds drender, given as the argument, against lsusb and edid-decode."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable

import lsusb

Record = dict[str, Any]

SYNC = {"None": "none", "Asynchronous": "asynchronous",
        "Adaptive": "adaptive", "Synchronous": "synchronous"}
CONTROLS = {"Mute": "mute", "Volume": "volume", "Bass": "bass", "Mid": "mid",
            "Treble": "treble", "Automatic Gain": "automatic gain",
            "Delay": "delay", "Bass Boost": "bass boost",
            "Loudness": "loudness", "Input gain": "input gain",
            "Input gain pad": "input pad"}
# edid-decode's names, where ours are not the same.
FORMATS = {"Linear PCM": "LPCM", "MPEG 1 (Layers 1 & 2)": "MPEG-1",
           "MPEG 1 Layer 3 (MP3)": "MP3", "MPEG2 (multichannel)": "MPEG-2",
           "Enhanced AC-3 (DD+)": "Enhanced AC-3", "MAT (MLP)": "MAT",
           "L-PCM 3D Audio": "LPCM 3D Audio", "Reserved (0x00)": "Reserved"}


def drender(data: bytes, *arguments: str) -> tuple[Record, str]:
    done = subprocess.run([sys.argv[1], *arguments, "/dev/stdin", "--json"],
                          input=data, capture_output=True, check=False)
    assert done.returncode in (0, 1), f"status {done.returncode}"
    if done.returncode:
        return {}, done.stderr.decode()
    return json.loads(done.stdout)[0], ""


def expect_records(actual: list[Record], expected: list[Record]) -> None:
    assert len(actual) == len(expected), f"{len(actual)}, not {len(expected)}"
    for ours, theirs in zip(actual, expected):
        for key, value in theirs.items():
            assert ours[key] == value, f"{key} is not {value} in {ours}"


def unit_of(descriptor: lsusb.Descriptor, kind: str) -> Record:
    get, every = descriptor.get, descriptor.all
    unit: Record = {
        "kind": kind.lower().replace("_", " "),
        "id": get("bTerminalID") or get("bUnitID") or get("bClockID"),
        "type": get("wTerminalType") or get("bmAttributes"),
        "sources": every("bSourceID") + every("baSourceID")
        + every("baCSourceID"),
        "clock": get("bCSourceID"),
        "channels": get("bNrChannels"),
    }
    if kind == "FEATURE_UNIT":
        named = re.findall(r"^(.*?)(?: Control.*)?$", descriptor.text, re.M)
        unit["channels"] = len(descriptor.indices) - 1
        unit["controls"] = [ours for theirs, ours in CONTROLS.items()
                            if theirs in named]
    return unit


def add_to_setting(setting: Record, descriptor: lsusb.Descriptor) -> None:
    get, every = descriptor.get, descriptor.all
    for ours, theirs in (("terminal", "bTerminalLink"),
                         ("format_type", "bFormatType"),
                         ("channels", "bNrChannels"),
                         ("bits", "bBitResolution"),
                         ("subslot_bytes", "bSubframeSize"),
                         ("subslot_bytes", "bSubslotSize")):
        if every(theirs):
            setting[ours] = get(theirs)
    if every("bSamFreqType"):
        setting["continuous"] = "Continuous" in descriptor.text
        setting["rates"] = (every("tSamFreq") + every("tLowerSamFreq")
                            + every("tUpperSamFreq"))
    if descriptor.title == "Endpoint Descriptor" and "sync" not in setting:
        sync = re.findall(r"Synch Type +(\w+)", descriptor.text)[0]
        setting["sync"] = SYNC[sync]
        setting["endpoint"] = get("bEndpointAddress")
        setting["direction"] = ("capture" if " IN\n" in descriptor.text
                                else "playback")


def expected_usb(descriptors: list[lsusb.Descriptor]) -> Record:
    units: list[Record] = []
    settings: list[Record] = []
    place: Record = {}
    setting: Record = {}
    for descriptor in descriptors:
        get = descriptor.get
        if descriptor.title == "Configuration Descriptor":
            place = {"configuration": get("bConfigurationValue")}
        elif descriptor.title == "Interface Descriptor":
            place["interface"] = get("bInterfaceNumber")
            place["class"] = 2 if get("bInterfaceProtocol") == 32 else 1
            setting = place | {"alternate": get("bAlternateSetting"),
                               "rates": []}
            if (get("bInterfaceClass"), get("bInterfaceSubClass")) == (1, 2) \
                    and get("bNumEndpoints"):
                settings.append(setting)
        elif descriptor.title == "AudioControl Interface Descriptor":
            kind = re.findall(r"Subtype.*\((\w+)\)", descriptor.text)[0]
            if kind != "HEADER":
                units.append(place | unit_of(descriptor, kind))
        else:
            add_to_setting(setting, descriptor)
    return {"units": units, "settings": settings}


def check_usb(path: Path) -> None:
    descriptors = lsusb.parse(path.read_text(errors="replace"))
    data = bytearray(b"".join(each.to_bytes() for each in descriptors))
    totals = [each.get("wTotalLength") for each in descriptors
              if each.title == "Configuration Descriptor"]
    if len(data) != 18 + sum(totals):
        # lsusb left a descriptor out.  The rest fits a mended total.
        _, error = drender(bytes(data), "usb", "--descriptors")
        assert "truncated" in error and "wTotalLength" in error, error
        data[20:22] = (len(data) - 18).to_bytes(2, "little")
    device, error = drender(bytes(data), "usb", "--descriptors")
    assert not error, error
    assert device["id"] == path.name[:9].replace("-", ":"), device["id"]
    for key, records in expected_usb(descriptors).items():
        expect_records(device[key], records)


def expected_format(text: str) -> Record:
    name = text.splitlines()[0].rstrip(":")

    def numbers(label: str, scale: int = 1) -> list[int]:
        line = "".join(re.findall(re.escape(label) + ":(.*)", text))
        return sorted(round(float(word) * scale)
                      for word in re.findall(r"[\d.]+", line))

    expected: Record = {
        "name": "Unknown" if "Unknown" in name else FORMATS.get(name, name),
        "channels": sum(numbers("Max channels")),
        "rates": numbers("(kHz)", 1000),
        "bits": numbers("(bits)"),
        "max_bit_rate": sum(numbers("Maximum bit rate", 1000)),
    }
    for value in re.findall(r"dependent value: (\w+)", text):
        expected["last_byte"] = int(value, 16)
    return expected


def check_edid(path: Path) -> None:
    data = path.read_bytes()
    sink, error = drender(data, "hdmi", "--edid")
    assert not error, error
    assert drender(data.hex(" ").encode(), "hdmi", "--edid")[0] == sink
    if not path.with_suffix(".txt").exists():
        return
    text = path.with_suffix(".txt").read_text()
    entries = re.findall(r"^    (\S.*\n(?:      .*\n)*)", text, re.M)
    speakers = [each.split()[0] for each in entries if " - " in each]
    expect_records(
        [each | {"last_byte": each["raw"][2]} for each in sink["formats"]],
        [expected_format(each) for each in entries if " - " not in each])
    expect_records([sink], [{
        "speakers": list(dict.fromkeys(speakers)),
        "has_speaker_allocation": "Speaker Allocation" in text}])


def main() -> int:
    if not os.environ.get("CORPUS"):
        print("1..1\nok 1 corpus # SKIP CORPUS is not set")
        return 0
    corpus = Path(os.environ["CORPUS"])
    cases: list[tuple[Callable[[Path], None], Path]] = []
    cases += [(check_usb, path) for path in sorted(corpus.glob("usb/*.txt"))]
    cases += [(check_edid, path) for path in sorted(corpus.glob("edid/*.bin"))]
    failures = 0
    print(f"1..{len(cases)}")
    for number, (check, path) in enumerate(cases, 1):
        try:
            check(path)
            print(f"ok {number} {path.relative_to(corpus)}")
        except AssertionError as error:
            print(f"# {error}\nnot ok {number} {path.relative_to(corpus)}")
            failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
