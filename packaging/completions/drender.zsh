#compdef drender
# SPDX-License-Identifier: MIT

local -a candidates
candidates=(${(f)"$($words[1] __complete -- "${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
(( ${candidates[(Ie)@files]} )) && _files
compadd -M 'm:{a-zA-Z}={A-Za-z}' -- ${candidates:#@files}
