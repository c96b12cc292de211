# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Host tests in the shell.  A case is a function that ends at its first failing
# command, with $SCRATCH to work in.

unset MAKEFLAGS MAKELEVEL MFLAGS

skip() {
	echo "$*"
	exit 4
}

# expect_nothing COMMAND...: it prints nothing.
expect_nothing() {
	local output

	output=$("$@" 2>&1) || :
	echo -n "$output"
	[ -z "$output" ]
}

end_case() {
	local job

	for job in $(jobs -p); do
		kill "$job" 2>/dev/null || :
	done
	wait
}

run_case() (
	set -eEuo pipefail
	trap 'echo "line $LINENO: status $? from: $BASH_COMMAND" >&2' ERR
	trap end_case EXIT
	"$1"
)

run_cases() {
	local name number=0 failed=0

	echo "1..$#"
	for name; do
		number=$((number + 1))
		SCRATCH=$(mktemp -d)
		run_case "$name" >"$SCRATCH.log" 2>&1
		case $? in
		0) echo "ok $number $name" ;;
		4) echo "ok $number $name # SKIP $(tail -n 1 "$SCRATCH.log")" ;;
		*)
			sed 's/^/# /' "$SCRATCH.log"
			echo "not ok $number $name"
			failed=1
			;;
		esac
		rm -rf "$SCRATCH" "$SCRATCH.log"
	done
	return $failed
}
