# Writes to the history with builtins alone, and runs the commands that read it.

# A shell must not write under the name of its parent, which may have exported it.
[[ ${_hyla_shell-} == $$-* ]] || _hyla_shell=$$-$RANDOM _hyla_time=0 _hyla_slow=0

# Runs the command $1 from where it was installed, or else from PATH.
_hyla_run() {
  local node file
  node=@NODE@ file=@FOLDER@/$1@EXTENSION@
  if [[ -x $node && -f $file ]]; then
    shift
    command "$node" "$file" "$@"
  else
    command "$@"
  fi
}

# Reads up to a NUL into the variable $1. In a UTF-8 locale, bash would take a NUL after a Latin-1 letter for part of it.
_hyla_read() {
  LC_ALL=C IFS='' builtin read -rd '' "$1"
} 2>/dev/null

# Waits for the program that is being read to end. As it ends, Node puts the terminal's settings back as it found them,
# which must not happen under the next prompt.
_hyla_drain() {
  local rest
  while _hyla_read rest; do :; done
}

# Sets _hyla_time to the microseconds $1, or to now. It never repeats, so it makes ids too.
_hyla_tick() {
  local now=${1:-${EPOCHREALTIME:-0}}
  now=${now/[!0-9]/}
  _hyla_time=$((now > _hyla_time ? now : _hyla_time + 1))
}

# Starts a process, so it first makes sure that it can succeed.
_hyla_mkdir() {
  local parent=$1
  while [[ $parent == /* && ! -e $parent ]]; do parent=${parent%/*}; done
  [[ -O $HOME && -w $parent ]] && (umask 077 && command mkdir -p "$1")
}

# $(…) would fork, so output goes through a file. That sees a command before any filter has: it is private, outside
# the store, and emptied at once.
_hyla_scratch() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/hyla/bash
  [[ -O ${XDG_RUNTIME_DIR-} ]] && folder=$XDG_RUNTIME_DIR/hyla
  scratch=$folder/$_hyla_shell
  [[ -O $scratch ]] && return
  _hyla_mkdir "$folder" && (umask 077 && : >>"$scratch" && command find "$folder" -type f -mtime +0 -delete)
  [[ -O $scratch ]]
}

# Sets REPLY to what the builtin prints.
_hyla_capture() {
  local scratch
  REPLY=
  _hyla_scratch && builtin "$@" >>"$scratch" || return
  IFS= builtin read -rd '' REPLY <"$scratch"
  : >|"$scratch"
  REPLY=${REPLY%$'\n'}
}

_hyla_ignored() {
  local file=$HOME/.config/hyla/ignore pattern
  [[ ${XDG_CONFIG_HOME-} == /* ]] && file=$XDG_CONFIG_HOME/hyla/ignore
  [[ -f $file ]] || return
  while IFS=$' \t' builtin read -r pattern || [[ $pattern ]]; do
    pattern=${pattern#$'\xef\xbb\xbf'} pattern=${pattern%$'\r'}
    # shellcheck disable=SC2053 # It is meant as a glob.
    [[ $pattern != \#* && $1 == $pattern ]] && return
  done <"$file"
  return 1
}

# Appends a record, of the id $2 and the fields $3, to the history $1. If a compaction began meanwhile it may have
# missed it, so it goes in again.
_hyla_write() {
  local store=$HOME/.local/share/hyla/$1 generation written='' spool
  [[ ${XDG_DATA_HOME-} == /* ]] && store=$XDG_DATA_HOME/hyla/$1
  [[ ${HYLA_DATA_DIR-} ]] && store=$HYLA_DATA_DIR/$1
  [[ -e $store/spool ]] || _hyla_mkdir "$store/spool"
  # Under `sudo -s` the store is another user's, who could not read what root wrote there.
  [[ -O $store/spool ]] || return
  while
    generation=
    [[ -f $store/generation ]] && IFS= builtin read -r generation <"$store/generation"
    [[ $generation && $generation != *[!0-9]* ]] || generation=0
    [[ $generation != "$written" ]]
  do
    spool=$store/spool/$generation.$_hyla_shell written=$generation
    if [[ ! -e $spool ]] && ((_hyla_slow < 2)); then
      _hyla_capture umask || return
      umask 077
      : >>"$spool"
      umask "$REPLY"
    fi
    # The first newline ends a line that a full disk left torn.
    builtin printf '\n%s\t1\t%s\t%s\n' "$2" "$3" "$2" >>"$spool" || return
  done
}

# After two slow writes in a row, the shell leaves them to the background, where each needs a spool of its own.
_hyla_append() {
  local began=${EPOCHREALTIME:-0} ended
  if ((_hyla_slow >= 2)); then
    (umask 077 && _hyla_shell=$_hyla_shell-$_hyla_time _hyla_write "$@" &)
  else
    _hyla_write "$@" || return
    ended=${EPOCHREALTIME:-0}
    _hyla_slow=$((${ended/[!0-9]/} - ${began/[!0-9]/} > @SLOW_MS@ * 1000 ? _hyla_slow + 1 : 0))
  fi
}

_hyla_escape() {
  REPLY=${1//\\/\\\\}
  REPLY=${REPLY//$'\n'/\\n}
  REPLY=${REPLY//$'\t'/\\t}
}

# Records a use of the text $2 in the history $1, at _hyla_time. $3 is the folder of a command, or the symlinked path of
# a folder.
_hyla_use() {
  local cwd
  _hyla_escape "$3"
  cwd=$REPLY
  _hyla_escape "$2"
  _hyla_append "$1" "$_hyla_time-$_hyla_shell" $'use\t'"$_hyla_time"$'\t1\t\t\t'"$cwd"$'\t'"$REPLY"
}

# If the history is shared, starts an exchange now and then. A time far ahead of the clock is no reason to wait.
_hyla_share() {
  local data=$HOME/.local/share/hyla last now
  [[ ${XDG_DATA_HOME-} == /* ]] && data=$XDG_DATA_HOME/hyla
  [[ ${HYLA_DATA_DIR-} ]] && data=$HYLA_DATA_DIR
  [[ -O $data/commands/sharing/exchanged ]] || return 0
  # Before bash 5, the only clock is the time of the last command.
  now=${EPOCHSECONDS:-$((_hyla_time / 1000000))}
  ((now > 0)) || return 0
  IFS= builtin read -r last <"$data/commands/sharing/exchanged"
  [[ $last && $last != *[!0-9]* ]] && ((last - now < @EXCHANGE_SECONDS@ && now - last < @EXCHANGE_SECONDS@)) && return
  builtin printf '%s\n' "$now" >|"$data/commands/sharing/exchanged" || return 0
  (
    export HYLA_DATA_DIR=$data XDG_CONFIG_HOME
    _hyla_run cmd-history sync --background </dev/null >/dev/null 2>&1 &
  )
}
