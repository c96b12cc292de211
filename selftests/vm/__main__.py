# SPDX-License-Identifier: MIT
"""The commands that mk/ calls.  People use the make targets."""

import argparse
import signal
import sys

from . import check, debian, guest, kernel
from .common import RigError


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", default="6.1")
    parser.add_argument("--arch", default="amd64")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("boot", help="boot a guest")
    commands.add_parser("headers", help="print the kernel's build folder")
    commands.add_parser("source", help="print the kernel source's folder")
    sysroot = commands.add_parser("sysroot", help="print a root's folder")
    sysroot.add_argument("packages", nargs="+")
    modules = commands.add_parser("modules", help="build this tree's modules")
    modules.add_argument("--source", action="append", default=[])
    modules.add_argument("make_arguments", nargs="*")
    tests = commands.add_parser("check", help="build and run the tests")
    tests.add_argument("--all", action="store_true")
    tests.add_argument("--jobs", type=int, default=2)
    tests.add_argument("--sanitize", default="")
    tests.add_argument("patterns", nargs="*")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    match arguments.command:
        case "boot":
            return guest.run(kernel.find(arguments.kernel, arguments.arch))
        case "headers":
            print(kernel.find(arguments.kernel, arguments.arch).headers)
        case "source":
            print(kernel.source())
        case "sysroot":
            print(debian.sysroot(arguments.arch, arguments.packages))
        case "modules":
            kernel.build_modules(kernel.find(arguments.kernel, arguments.arch),
                                 arguments.source, arguments.make_arguments)
        case "check":
            return check.main(arguments)
    return 0


if __name__ == "__main__":
    # Unwind on SIGTERM too, so that no QEMU is left behind.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except (RigError, OSError) as error:
        sys.exit(f"rig: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
