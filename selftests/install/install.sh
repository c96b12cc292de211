#!/bin/bash
# SPDX-License-Identifier: MIT
#
# make install and make uninstall, and what can be done with the result.

. selftests/install/tap.sh

install_here() {
	PREFIX=$SCRATCH/prefix
	make -s install PREFIX="$PREFIX"
	export PATH=$PREFIX/bin:$PATH PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig
}

uninstall_leaves_no_file() {
	make -s install install-dkms DESTDIR="$SCRATCH/a root" PREFIX=/usr
	test -x "$SCRATCH/a root/usr/bin/drenderd"
	test -f "$SCRATCH/a root"/usr/src/drender-*/dkms.conf
	expect_nothing grep -rIlE "@[A-Z]+@|$SCRATCH" "$SCRATCH/a root"
	make -s uninstall uninstall-dkms DESTDIR="$SCRATCH/a root" PREFIX=/usr
	expect_nothing find "$SCRATCH/a root" -mindepth 1 ! -type d -o -name '*drender*'
}

headers_stand_alone_in_c_and_cxx() {
	local header flags

	install_here
	for header in "$PREFIX"/lib/pkgconfig/*.pc; do
		flags+=" $(pkg-config --cflags "$header")"
	done
	# shellcheck disable=SC2086 # a list of words
	find "$PREFIX/include" -name '*.h' -print0 | xargs -0 -n 100 sh -ec "
		cc -xc -std=c99 -fsyntax-only -Wall -Werror $flags \"\$@\"
		c++ -xc++ -fsyntax-only -Wall -Werror $flags \"\$@\"" -
}

# Each way in goes through an installed file: library, decoder, ALSA plug-in.
the_installed_programs_play() {
	local how

	install_here
	# shellcheck disable=SC2046 # a list of words
	cc -o "$SCRATCH/tone" lib/examples/tone.c $(pkg-config --cflags --libs drender) -lm
	cd "$SCRATCH"
	export DRENDER_SOCKET=$SCRATCH/socket
	export ALSA_CONFIG_PATH=/usr/share/alsa/alsa.conf:$PREFIX/etc/alsa/conf.d/50-drender.conf
	drenderd --output wav:out.wav --rate 48000 --format s16 --state state &
	until drender status; do
		kill -0 $!
		sleep 0.01
	done
	for how in flac wav; do
		sox -R -r 48000 -c 2 -n -b 16 "in.$how" synth 0.2 noise vol 0.5
	done
	drender play in.flac
	aplay -D drender in.wav
	LD_LIBRARY_PATH=$PREFIX/lib ./tone
	kill $!
	wait $!
	sox in.wav in.raw
	python3 -c 'assert open("out.wav", "rb").read().count(open("in.raw", "rb").read()) == 2'
}

manual_pages_format_cleanly() {
	local page option

	install_here
	for page in "$PREFIX"/share/man/man?/*; do
		expect_nothing groff -man -ww -z "$page"
	done
	grep -q 'fB\\&record' "$PREFIX/share/man/man1/drender.1"
	for page in drenderd drenderfs; do
		for option in $($page --help | grep -oE -- '--[a-z-]+'); do
			grep -qF -- "${option//-/\\-}" "$PREFIX/share/man/man1/$page.1"
		done
	done
}

bash_completes() {
	install_here
	# shellcheck source=packaging/completions/drender.bash
	. "$PREFIX/share/bash-completion/completions/drender"
	COMP_LINE='drender record --mo' COMP_POINT=19 _drender drender --mo record
	[ "${COMPREPLY[*]}" = --monitor ]
	COMP_LINE='drender play -c ' COMP_POINT=16 _drender drender '' -c
	[ "${COMPREPLY[*]}" = '1 2' ]
}

run_cases uninstall_leaves_no_file headers_stand_alone_in_c_and_cxx \
	the_installed_programs_play manual_pages_format_cleanly bash_completes
