# Records each command and each change of folder, with builtins alone.

set -q _hyla_shell; or set -g _hyla_shell $fish_pid-(random)
set -q _hyla_time; or set -g _hyla_time 0

# Fish has no clock. It knows the time of a file and how long ago that was, which makes whole seconds; on Linux the
# time since boot adds the hundredths.
function _hyla_uptime
    set -l seconds 0
    test -r /proc/uptime; and read -l -d ' ' up idle </proc/uptime; and set seconds $up
    echo $seconds
end
set -g _hyla_boot (command date +%s.%N | string match -r '^[0-9]+[.][0-9]+$'; or echo 0)' - '(_hyla_uptime)

# Sets _hyla_time to the microseconds since 1970. It never repeats, so it makes ids too.
function _hyla_tick
    set -l second (path mtime /)' + '(path mtime --relative /)
    set -l now "min(max($second, $_hyla_boot + "(_hyla_uptime)"), $second + 0.99)"
    set -g _hyla_time (math "max($_hyla_time + 1, round($now * 1000000))")
end

# The arguments are the lines of a text.
function _hyla_escape
    string join -- '\n' (string replace -a -- \t '\t' (string replace -a -- \\ \\\\ $argv))
end

function _hyla_secret -a text
    string match -qr -- @SECRET_PATTERN@ $text
end

function _hyla_ignored -a text
    set -l file (string match -- '/*' $XDG_CONFIG_HOME "$HOME/.config")[1]/hyla/ignore
    test -f "$file" -a -r "$file"; or return
    while read -l pattern
        set pattern (string trim -c \ufeff\r\t' ' -- $pattern)
        not string match -q -- '#*' "$pattern"; and string match -q -- "$pattern" $text; and return
    end <$file
    return 1
end

# Starts a process, so it first makes sure that it can succeed.
function _hyla_mkdir -a folder
    set -l parent $folder
    while string match -q -- '/*' $parent; and not test -e $parent
        set parent (path dirname -- $parent)
    end
    test -O "$HOME" -a -w $parent; and command mkdir -p $folder 2>/dev/null
end

# Fish reports a failed write whatever is done with its standard error. So after one, until the disk has room again,
# a program that can be silenced does the writing.
function _hyla_write -a file line
    if set -q _hyla_full
        printf '%s\n' $line | command tee -a $file &>/dev/null; and set -e -g _hyla_full
    else
        printf '%s\n' $line >>$file; or set -g _hyla_full
    end
end

# Appends a record, of the id and the fields after it. If a compaction began meanwhile it may have missed it, so it
# goes in again.
function _hyla_append -a kind id
    set -l store $HOME/.local/share/hyla/$kind
    string match -q -- '/*' "$XDG_DATA_HOME"; and set store $XDG_DATA_HOME/hyla/$kind
    test -n "$HYLA_DATA_DIR"; and set store $HYLA_DATA_DIR/$kind
    set -l mask $umask
    set -g umask 077
    test -e $store/spool; or _hyla_mkdir $store/spool
    set -l written
    # Under `sudo -s` the store is another user's, who could not read what root wrote there.
    while test -O $store/spool -a -w $store/spool
        set -l generation
        test -f $store/generation -a -r $store/generation; and read generation <$store/generation
        string match -qr -- '^[0-9]+$' "$generation"; or set generation 0
        set -l spool $store/spool/$generation.$_hyla_shell
        test "$generation" != "$written" -a \( ! -e $spool -o -w $spool \); or break
        # The first newline ends a line that a full disk left torn.
        _hyla_write $spool \n(string join -- \t $id 1 $argv[3..-1] $id)
        set written $generation
    end
    set -g umask $mask
    set -q written[1]
end

function _hyla_use -a kind text cwd
    contains -- "$HYLA_OFF" '' 0; and test -z "$fish_private_mode$_hyla_unseen"; and not _hyla_ignored $text; or return
    _hyla_tick
    _hyla_append $kind $_hyla_time-$_hyla_shell use $_hyla_time 1 '' '' "$cwd" (_hyla_escape $text)
end

function _hyla_preexec --on-event fish_preexec -a text
    string match -q -- ' *' $text; and set -g _hyla_unseen 1
    test -n "$text" -a (string length -- "$text") -le @MAX_ENTRY_BYTES@
    and not _hyla_secret $text
    and _hyla_use commands $text (_hyla_escape (builtin pwd -P 2>/dev/null))
    and set -g _hyla_running $_hyla_time-$_hyla_shell
end

function _hyla_postexec --on-event fish_postexec
    set -l code $status
    set -q _hyla_running; and _hyla_append commands $_hyla_running end $code "$CMD_DURATION"
    set -e -g _hyla_running
    set -e -g _hyla_unseen
end

function _hyla_chpwd --on-variable PWD
    status is-command-substitution; and return
    set -l folder (builtin pwd -P 2>/dev/null | string collect)
    and _hyla_use folders $folder
end
