# Writes to the history with builtins alone, and runs the commands that read it. Even a substitution of a builtin takes
# fish a tenth of a millisecond, so functions here answer in variables.

# Runs the command from where it was installed, or else from PATH.
function _hyla_run -a name
    set -l file @FOLDER@/$name@EXTENSION@
    if test -x @NODE@ -a -f $file
        command @NODE@ $file $argv[2..]
    else
        command $argv
    end
end

set -q _hyla_shell; or set -g _hyla_shell $fish_pid-(random)
set -q _hyla_time; or set -g _hyla_time 0

# Fish has no clock. It knows the time of a file and how long ago that was, which makes whole seconds; on Linux the
# time since boot adds the hundredths.
function _hyla_read_uptime
    set -g _hyla_uptime 0
    path is -r /proc/uptime; and read -g -d ' ' _hyla_uptime _hyla_idle </proc/uptime
end
set -g _hyla_boot (command date +%s.%N | string match -r '^[0-9]+[.][0-9]+$'; or echo 0)
_hyla_read_uptime
set -g _hyla_boot (math $_hyla_boot - $_hyla_uptime)

# Sets _hyla_time to the microseconds since 1970. It never repeats, so it makes ids too. A write that ends after the
# uptime _hyla_deadline was slow. Without --scale, fish 4 prints some whole numbers of this length with a fraction.
function _hyla_tick
    _hyla_read_uptime
    set -l file (path mtime /; path mtime --relative /)
    set -l now "min(max($file[1] + $file[2], $_hyla_boot + $_hyla_uptime), $file[1] + $file[2] + 0.99)"
    set -l sums (math --scale=0 "max($_hyla_time + 1, round($now * 1000000))"; math $_hyla_uptime + @SLOW_MS@ / 1000)
    set -g _hyla_time $sums[1]
    set -g _hyla_deadline $sums[2]
end

# Sets the variable to the text as a field of a record.
function _hyla_escape -a variable text
    set -g $variable $text
    string match -qr -- '[\\\\\n\t]' $text
    and set -g $variable (string replace -a -- \\ \\\\ $text | string replace -a \t '\t' | string join '\n')
end

# Whether the text fits the glob. Fish's own know no […], and in fish 4 no ?.
function _hyla_fits -a glob text
    if not string match -qr -- '[?[]' $glob
        string match -q -- $glob $text
        return
    end
    # What a backslash protects is put between \Q and \E. Then the other signs of a pattern are escaped, outside […].
    set -l pattern (string replace -ra -- '\\\\(.)' '\\\\Q$1\\\\E' $glob |
        string replace -ra -- '(?:\\\\Q.\\\\E|\[[!^]?+.[^]]*\])(*SKIP)(*FAIL)|[].+(){}|^$[]' '\\\\$0' |
        string replace -ra -- '(?:\\\\Q.\\\\E|\\\\.|\[[!^]?+.[^]]*\])(*SKIP)(*FAIL)|(\*)|\?' '.${1:+*:}' |
        string replace -ra -- '(?<!\\\\|\\\\Q)\[!' '[^')
    string match -qr -- "(?s)^$pattern\$" $text 2>/dev/null
end

function _hyla_ignored -a text
    set -l file $HOME/.config/hyla/ignore
    string match -q -- '/*' "$XDG_CONFIG_HOME"; and set file $XDG_CONFIG_HOME/hyla/ignore
    path is -fr -- $file; or return
    set -l pattern
    while read -l line
        string match -qr -- '^[\s\x{feff}]*+(?<pattern>[^#](.*\S)?)' $line; and _hyla_fits $pattern $text; and return
    end <$file
    return 1
end

# Starts a process, so it first makes sure that it can succeed.
function _hyla_mkdir -a folder
    test -e $folder; and return 1
    set -l parent $folder
    while string match -q -- '/*' $parent; and not test -e $parent
        set parent (path dirname -- $parent)
    end
    test -O "$HOME" -a -w $parent; and command mkdir -p $folder 2>/dev/null
end

# Appends a record to a history. If a compaction began meanwhile it may have missed it, so it goes in again.
function _hyla_write -a kind record
    set -l store $HOME/.local/share/hyla/$kind
    string match -q -- '/*' "$XDG_DATA_HOME"; and set store $XDG_DATA_HOME/hyla/$kind
    test -n "$HYLA_DATA_DIR"; and set store $HYLA_DATA_DIR/$kind
    set -l mask $umask
    set -l written
    set -g umask 077
    # Under `sudo -s` the store is another user's, who could not read what root wrote there.
    if test -O $store/spool; or _hyla_mkdir $store/spool
        while true
            set -l generation
            path is -fr -- $store/generation; and read generation <$store/generation
            string match -qr -- '^[0-9]+$' "$generation"; or set generation 0
            test $generation != "$written"; and _hyla_put $store/spool $generation.$_hyla_shell $record; or break
            set written $generation
        end
    end
    set -g umask $mask
    set -q written[1]
end

# Fish reports a failed write whatever is done with its standard error. So this looks first, and on a full disk leaves
# the writing to a program that can be silenced. The first newline ends a line that such a disk left torn.
function _hyla_put -a folder name record
    path is -w -- $folder/$name; or test -w $folder -a ! -e $folder/$name; or return
    if set -q _hyla_full
        echo \n$record | command tee -a $folder/$name &>/dev/null; and set -e -g _hyla_full
    else if not echo \n$record >>$folder/$name
        set -g _hyla_full
        return 1
    end
    return 0
end

# After two slow uses in a row, the shell leaves them to the background, where each needs a spool of its own. Only
# another fish can run a function there, and sh starts it so that it is no job of this one.
function _hyla_append -a kind record
    if set -q _hyla_slow[2]
        set -l code (functions _hyla_write _hyla_put _hyla_mkdir | string collect)\n'_hyla_write $argv $_hyla_record'
        _hyla_shell=$_hyla_shell-(random) _hyla_record=$record HYLA_DATA_DIR="$HYLA_DATA_DIR" XDG_DATA_HOME="$XDG_DATA_HOME" \
            command sh -c '"$@" >/dev/null 2>&1 &' sh (status fish-path) --no-config -c $code $kind
    else
        _hyla_write $kind $record
    end
end

# Records a use of the text in a history. `cwd` is escaped already.
function _hyla_use -a kind text cwd
    _hyla_tick
    _hyla_escape _hyla_text $text
    set -l id $_hyla_time-$_hyla_shell
    _hyla_append $kind $id\t1\tuse\t$_hyla_time\t1\t\t\t"$cwd"\t$_hyla_text\t$id; or return
    set -q _hyla_slow[2]; and return
    _hyla_read_uptime
    test $_hyla_uptime -gt $_hyla_deadline; and set -g -a _hyla_slow yes; or set -g _hyla_slow
    return 0
end

# If the history is shared, starts an exchange now and then. A time ahead of the clock is no reason to wait.
function _hyla_share --on-event fish_prompt
    set -l data $HOME/.local/share/hyla
    string match -q -- '/*' "$XDG_DATA_HOME"; and set data $XDG_DATA_HOME/hyla
    test -n "$HYLA_DATA_DIR"; and set data $HYLA_DATA_DIR
    set -l file $data/commands/sharing/exchanged
    test -O $file -a -w $file; or return 0
    _hyla_tick
    set -l now (math --scale=0 "floor($_hyla_time / 1000000)")
    read -l last <$file
    string match -qr -- '^[0-9]{1,12}$' "$last"; and test $last -le $now -a (math $now - $last) -lt @EXCHANGE_SECONDS@; and return 0
    set -l program cmd-history
    test -x @NODE@ -a -f @FOLDER@/cmd-history@EXTENSION@; and set program @NODE@ @FOLDER@/cmd-history@EXTENSION@
    # sh starts it so that it is no job of this shell, and can keep quiet about a full disk.
    HYLA_DATA_DIR=$data XDG_CONFIG_HOME="$XDG_CONFIG_HOME" command sh -c \
        'exec </dev/null >/dev/null 2>&1; echo "$1" >"$2" || exit; shift 2; "$@" &' sh $now $file $program sync --background
    return 0
end
