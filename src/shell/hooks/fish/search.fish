# Ctrl-R: Enter runs the command, Tab puts it on the line, Ctrl-X forgets it.

function _hyla_search
    set -l typed (commandline | string collect)
    set -l answer (@SEARCH@ --query="$typed" | string split0)
    commandline -f repaint
    set -q answer[2]; or return
    commandline -r -- $answer[2]
    test "$answer[1]" = tab; or commandline -f execute
end

if command -q fzf
    bind \cr _hyla_search
    bind -M insert \cr _hyla_search
end
