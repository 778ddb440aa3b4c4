# Writes to the history with builtins alone, and runs the commands that read it.

zmodload zsh/datetime zsh/system zsh/parameter
# A shell must not write under the name of its parent, which may have exported it.
[[ $_hyla_shell == $$-* ]] || typeset -g _hyla_shell=$$-$RANDOM
typeset -gi _hyla_time _hyla_slow

# Runs the command $1 from where it was installed, or else from PATH.
_hyla_run() {
  emulate -LR zsh
  local node=@NODE@ file=@FOLDER@/$1@EXTENSION@
  if [[ -x $node && -f $file ]]; then command $node $file "${@:2}"; else command "$@"; fi
}

# Sets _hyla_time to the microseconds since 1970. It never repeats, so it makes ids too.
_hyla_tick() {
  local -a clock=($epochtime)
  local -i now='clock[1] * 1000000 + clock[2] / 1000'
  _hyla_time=$(( now > _hyla_time ? now : _hyla_time + 1 ))
}

# Splitting and joining, because ${1//a/b} is slow on a long text.
_hyla_escape() {
  REPLY="${(pj:\\\\:)${(@ps:\\:)1}}"
  REPLY="${(pj:\\n:)${(@ps:\n:)REPLY}}"
  REPLY="${(pj:\\t:)${(@ps:\t:)REPLY}}"
}

_hyla_ignored() {
  setopt local_options extended_glob
  local file=${${(M)XDG_CONFIG_HOME:#/*}:-$HOME/.config}/hyla/ignore pattern MATCH MBEGIN MEND
  [[ -f $file && -r $file ]] || return
  for pattern in ${(f)${${"$(<$file)"#$'\xef\xbb\xbf'}//$'\r'}}; do
    # Only * ? and [ ] are special in the ignore file, and a malformed pattern must not end the hook.
    { [[ $pattern != \#* && $1 == ${~${pattern//(#m)[\(\)\|\<\>\~\#\^]/\\$MATCH}} ]] && return } always { TRY_BLOCK_ERROR=0 }
  done 2>/dev/null
  return 1
}

# The only process that is ever started, and only where it can succeed.
_hyla_mkdir() {
  local parent=$1
  while [[ $parent == /?* && ! -e $parent ]]; do parent=${parent:h}; done
  [[ -O $HOME && -w $parent ]] && (umask 077; command mkdir -p $1 2>/dev/null)
}

# Appends the record $2 to the history $1. If a compaction began meanwhile it may have missed it, so it goes in again.
_hyla_write() {
  local store=${HYLA_DATA_DIR:-${${(M)XDG_DATA_HOME:#/*}:-$HOME/.local/share}/hyla}/$1 generation written fd
  [[ -e $store/spool ]] || _hyla_mkdir $store/spool
  # Under `sudo -s` the store is another user's, who could not read what root wrote there.
  [[ -O $store/spool ]] || return
  while
    generation=
    [[ -f $store/generation ]] && builtin read -r generation <$store/generation
    [[ $generation == <-> ]] || generation=0
    [[ $generation != "$written" ]]
  do
    sysopen -a -o creat,cloexec -m 600 -u fd $store/spool/$generation.$_hyla_shell || return
    # The first newline ends a line that a full disk left torn.
    syswrite -o $fd $'\n'$2$'\n'
    exec {fd}>&-
    written=$generation
  done 2>/dev/null
}

# After two slow writes in a row, the shell leaves them to the background, where each needs a spool of its own.
_hyla_append() {
  local -F began=$EPOCHREALTIME
  if (( _hyla_slow >= 2 )); then
    ( _hyla_shell+=-$_hyla_time; _hyla_write "$@" & )
  else
    _hyla_write "$@" || return
    _hyla_slow=$(( EPOCHREALTIME - began > @SLOW_MS@ / 1000. ? _hyla_slow + 1 : 0 ))
  fi
}

# Records a use of the text $2 in the history $1. $3 is the folder of a command, or the symlinked path of a folder.
_hyla_use() {
  local REPLY cwd
  _hyla_tick
  _hyla_escape "$3"
  cwd=$REPLY
  _hyla_escape $2
  _hyla_append $1 $_hyla_time-$_hyla_shell$'\t1\tuse\t'$_hyla_time$'\t1\t\t\t'$cwd$'\t'$REPLY$'\t'$_hyla_time-$_hyla_shell
}

# If the history is shared, starts an exchange now and then. A time ahead of the clock is no reason to wait.
_hyla_share() {
  local data=${HYLA_DATA_DIR:-${${(M)XDG_DATA_HOME:#/*}:-$HOME/.local/share}/hyla} last
  [[ -O $data/commands/sharing/exchanged ]] || return 0
  builtin read -r last <$data/commands/sharing/exchanged
  [[ $last == <-> ]] && (( last <= EPOCHSECONDS && EPOCHSECONDS - last < @EXCHANGE_SECONDS@ )) && return
  builtin print $EPOCHSECONDS >|$data/commands/sharing/exchanged || return 0
  ( export HYLA_DATA_DIR=$data XDG_CONFIG_HOME; _hyla_run cmd-history sync --background </dev/null >/dev/null & )
} 2>/dev/null
