#!/bin/bash
# SPDX-License-Identifier: MIT
#
# What is committed is enough: a clone, with nothing beside it, does the main job.

. selftests/install/tap.sh

a_lone_clone_runs_the_demo() {
	git rev-parse HEAD || skip "this is not a git repository"
	DRENDER_CACHE=$(realpath -m "${DRENDER_CACHE:-build/cache}")
	export DRENDER_CACHE
	unset CORPUS
	git clone -q "file://$PWD" "$SCRATCH/drender"
	cd "$SCRATCH/drender"
	make demo
	sox build/demo.wav -n stat 2>&1 |
		awk '/^RMS +amplitude/ { heard = $3 > 0.01 } END { exit !heard }'
	expect_nothing git status --short
}

run_cases a_lone_clone_runs_the_demo
