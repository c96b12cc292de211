# SPDX-License-Identifier: MIT

function __drender_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    for candidate in ($words[1] __complete -- $words[2..-1] "$typed" 2>/dev/null)
        if test $candidate = @files
            __fish_complete_path "$typed"
        else
            echo $candidate
        end
    end
end

complete -c drender -f -a '(__drender_complete)'
