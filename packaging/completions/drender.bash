# SPDX-License-Identifier: MIT
# shellcheck shell=bash

_drender() {
	local words word typed candidate

	# Bash also splits at ":", which device IDs contain.
	read -ra words <<<"${COMP_LINE:0:COMP_POINT}"
	[[ ${COMP_LINE:0:COMP_POINT} != *[[:space:]] ]] || words+=('')
	word=${words[-1]}
	typed=${word%"$2"}

	COMPREPLY=()
	while IFS= read -r candidate; do
		if [[ $candidate == @files ]]; then
			compopt -o default 2>/dev/null
		else
			COMPREPLY+=("${candidate:${#typed}}")
		fi
	done < <("$1" __complete -- "${words[@]:1}" 2>/dev/null)
}

complete -F _drender drender
