# Records each command and each change of folder, unless it is to be kept private. Bash has no hook that tells the line
# that was entered, so this watches the last entry of bash's own history: a line that bash leaves out is never seen.

: "${_hyla_pwd=$PWD}" "${_hyla_cwd=}" "${_hyla_seen=}" "${_hyla_running=}" "${_hyla_unseen=}" "${_hyla_was_saving=}"
# `prompt` while a line is awaited, `editor` once it has gone to one, its time once it is entered, and empty once seen.
: "${_hyla_entered=}"
# The user's HISTCONTROL and HISTIGNORE, and then what stands in for them while a line is awaited.
_hyla_rules=(${_hyla_rules[@]+"${_hyla_rules[@]}"})

# Whether hyla is paused, or the history file has been switched off. A shell that never had one has said nothing by that.
_hyla_is_paused() {
  [[ ${HYLA_OFF:-0} == 0 ]] || return 0
  if [[ ${HISTFILE:-/dev/null} != /dev/null && ${HISTFILESIZE-} != 0 && ${HISTSIZE-} != 0 && -o history ]]; then
    _hyla_was_saving=1
    return 1
  fi
  [[ $_hyla_was_saving ]]
}

# Whether a line that bash has left out may have begun with a space.
_hyla_hides_spaces() {
  local rest=${HISTIGNORE-}:
  [[ ${HISTCONTROL-} != *ignore[sb]* ]] || return 0
  while [[ $rest ]]; do
    # shellcheck disable=SC2053 # It is meant as a glob.
    [[ ' cd x' != ${rest%%:*} ]] || return 0
    rest=${rest#*:}
  done
  return 1
}

# A repeat that bash leaves out looks just like a hidden line. So while a line is awaited, bash is told to keep repeats.
_hyla_allow_repeats() {
  local control=${HISTCONTROL-} ignore=:${HISTIGNORE-}:
  [[ $control == *ignore[db]* || $ignore == *:\&:* ]] || return 0
  [[ ${HISTCONTROL+${HISTCONTROL@a}}${HISTIGNORE+${HISTIGNORE@a}} != *r* ]] || return 0
  control=${control//ignoreboth/ignorespace} ignore=${ignore//:&:/:}
  control=${control//ignoredups/} ignore=${ignore#:}
  _hyla_rules=("${HISTCONTROL-}" "${HISTIGNORE-}" "$control" "${ignore%:}")
  [[ ${HISTCONTROL-} == "${_hyla_rules[2]}" ]] || HISTCONTROL=${_hyla_rules[2]}
  [[ ${HISTIGNORE-} == "${_hyla_rules[3]}" ]] || HISTIGNORE=${_hyla_rules[3]}
}

_hyla_restore_rules() {
  ((${#_hyla_rules[@]})) || return 0
  [[ ${HISTCONTROL-} != "${_hyla_rules[2]}" || ${HISTCONTROL-} == "${_hyla_rules[0]}" ]] || HISTCONTROL=${_hyla_rules[0]}
  [[ ${HISTIGNORE-} != "${_hyla_rules[3]}" || ${HISTIGNORE-} == "${_hyla_rules[1]}" ]] || HISTIGNORE=${_hyla_rules[1]}
  _hyla_rules=()
}

# Takes the last entry out of bash's history again, if it only repeats the entry $1 and bash would have left it out.
_hyla_drop_repeat() {
  local number=${_hyla_seen%"${_hyla_seen#*[0-9][ *]}"}
  ((${#_hyla_rules[@]})) && [[ $1 != "$number"* && ${1#*[0-9][ *] * } == "${_hyla_seen#*[0-9][ *] * }" ]] || return 0
  builtin history -d "${number//[!0-9]/}"
  _hyla_look
}

# Bash has no hook for `cd`, so the folder is compared before each command and each prompt.
_hyla_follow() {
  local LC_ALL=C REPLY before=$_hyla_pwd named=$PWD
  _hyla_capture pwd -P
  _hyla_cwd=$REPLY _hyla_pwd=$PWD
  [[ $PWD != "$before" && $_hyla_cwd && -z $_hyla_unseen ]] && ! _hyla_is_paused && ! _hyla_ignored "$_hyla_cwd" || return 0
  if [[ $PWD == "$_hyla_cwd" ]]; then named=; elif _hyla_ignored "$PWD"; then return 0; fi
  _hyla_tick && _hyla_use folders "$_hyla_cwd" "$named"
}

# Sets _hyla_seen to the last entry of bash's own history: its number, `*` or a space, a space, its time, its text.
_hyla_look() {
  local HISTTIMEFORMAT='%s ' REPLY
  _hyla_capture history 1
  _hyla_seen=$REPLY
}

# Records that the running command ended with the status $1.
_hyla_end() {
  local REPLY duration=''
  [[ $_hyla_running ]] || return 0
  _hyla_tick
  [[ $_hyla_modern ]] && duration=$(((_hyla_time - ${_hyla_running%%-*}) / 1000))
  _hyla_append commands "$_hyla_running" $'end\t'"$1"$'\t'"$duration"
  _hyla_running=
}

# Sets REPLY to $1 without the spaces that end it. After an odd number of backslashes, the first belongs to the command.
_hyla_trim() {
  local backslashes
  REPLY=$1
  [[ $1 == *' ' ]] || return 0
  while [[ $REPLY == *' ' ]]; do REPLY=${REPLY% }; done
  backslashes=${REPLY:${#REPLY} > 16 ? ${#REPLY} - 16 : 0}
  backslashes=${backslashes##*[!\\]}
  ((${#backslashes} % 2 == 0)) || REPLY+=' '
}

# Records what bash's history has gained since the last look, if anything. $1 is the status of the command before.
_hyla_start() {
  local LC_ALL=C REPLY before=$_hyla_seen state=$_hyla_entered time=${_hyla_entered//[!0-9]/} text
  _hyla_entered=
  _hyla_look
  if [[ $_hyla_seen == "$before" ]]; then
    # Without PS0 there is no telling whether a line was entered at all.
    if [[ $time || ${PS0-} != *_hyla_entered* ]] && _hyla_hides_spaces; then _hyla_unseen=1; fi
    [[ -z $time ]] || _hyla_restore_rules
    return 0
  fi
  text=${_hyla_seen#*[0-9][ *] }
  _hyla_drop_repeat "$before"
  _hyla_restore_rules
  _hyla_end "$1"
  # The next command of the editor's file comes without a prompt.
  [[ $state != editor ]] || _hyla_entered=editor
  [[ $time || $_hyla_modern || $text != [1-9]* ]] || time=${text%% *}000000
  _hyla_trim "${text#* }"
  text=$REPLY _hyla_unseen=
  [[ $text != ' '* ]] || _hyla_unseen=1
  _hyla_tick "$time"
  [[ $text && -z $_hyla_unseen ]] && ! _hyla_is_paused && ! _hyla_secret "$text" && ! _hyla_ignored "$text" &&
    _hyla_use commands "$text" "$_hyla_cwd" && _hyla_running=$_hyla_time-$_hyla_shell
}

# Calls the function $2 with the status $1, and returns that. `set -a` would export what it has seen, and `set -k` breaks
# `local`.
_hyla_shielded() {
  set -- "$1" "$2" "${-//[!ak]/}"
  [[ -z $3 ]] || set +ak
  "$2" "$1" || :
  [[ -z $3 ]] || set "-$3"
  return "$1"
} 2>/dev/null

_hyla_before_command() {
  # Under `set -T` the trap fires inside these functions too.
  ((BASH_SUBSHELL == 0)) && [[ ${FUNCNAME[3]-} != _hyla_* ]] || return 0
  [[ $PWD == "$_hyla_pwd" ]] || _hyla_follow
  if [[ $BASH_COMMAND == */bash-fc* ]]; then
    # Ctrl-X Ctrl-E or `fc` starts the editor. What the history holds now is only the draft.
    _hyla_look
    _hyla_entered=editor
  elif [[ $_hyla_entered && ($_hyla_entered != prompt || $BASH_COMMAND != 'fc -e '*) ]]; then
    _hyla_start "$1"
  fi
}

# Runs before every simple command. It returns the status that it found, and its argument keeps $_ as it was.
_hyla_debug() {
  set -- "$?"
  [[ $PWD != "$_hyla_pwd" || $_hyla_entered || $BASH_COMMAND == */bash-fc* ]] || return "$1"
  _hyla_shielded "$1" _hyla_before_command
} 2>/dev/null

# Puts _hyla_debug in front of the DEBUG trap, which is spared hyla's own commands. A sourced file cannot see that
# trap, so this runs from PROMPT_COMMAND, once.
_hyla_trap() {
  local scratch REPLY at
  for at in "${!PROMPT_COMMAND[@]}"; do
    [[ ${PROMPT_COMMAND[at]} != _hyla_trap ]] || unset "PROMPT_COMMAND[at]"
  done
  _hyla_scratch && trap -p DEBUG >>"$scratch" && _hyla_capture true || return 0
  [[ $REPLY != *_hyla_debug* ]] || return 0
  eval "set -- $REPLY"
  # shellcheck disable=SC2064 # The trap that was there is pasted in now.
  trap "_hyla_debug \"\$_\" && : \"\$_\"; case \$BASH_COMMAND in _hyla_*) ;; *) ${3-}"$'\n;; esac' DEBUG
} 2>/dev/null
declare -ft _hyla_trap

# What runs after this at a prompt may read other shells' commands into the history, so this stays last. Only
# bash-preexec needs that place more.
_hyla_stay_last() {
  local at
  [[ ${PROMPT_COMMAND[-1]} != _hyla_prompt && ${PROMPT_COMMAND[*]} != *__bp_* ]] || return 0
  for at in "${!PROMPT_COMMAND[@]}"; do
    [[ ${PROMPT_COMMAND[at]} != _hyla_prompt ]] || unset "PROMPT_COMMAND[at]"
  done
  PROMPT_COMMAND+=(_hyla_prompt)
}

# Records what is left to record of the line that ended with the status $1, and awaits the next.
_hyla_settle() {
  local LC_ALL=C
  # With the trap in place this was done as the command started. If not, something has replaced the trap.
  if [[ $_hyla_entered ]]; then
    _hyla_start "$1"
    [[ -z $_hyla_modern ]] || PROMPT_COMMAND+=(_hyla_trap)
  fi
  _hyla_restore_rules
  _hyla_end "$1"
  [[ $_hyla_cwd && $PWD == "$_hyla_pwd" ]] || _hyla_follow
  [[ $_hyla_was_saving ]] || _hyla_is_paused
  _hyla_share
  _hyla_look
  _hyla_entered=prompt _hyla_unseen=
  ! declare -F _hyla_keep_bound >/dev/null || _hyla_keep_bound
  [[ $_hyla_modern ]] && shopt -q promptvars || return 0
  _hyla_stay_last
  _hyla_allow_repeats
  # PS0 is expanded once a line has been entered, even for `( … )`, which fires no DEBUG trap. This prints nothing.
  # shellcheck disable=SC2016
  [[ ${PS0-} == *_hyla_entered* ]] || PS0+='${_hyla_nothing[_hyla_entered=${EPOCHREALTIME/[.,]/}]-}'
}

_hyla_prompt() {
  _hyla_shielded "$?" _hyla_settle && return
  # In an older bash, the rest of PROMPT_COMMAND sees the status that this returns.
  set -- "$?"
  [[ $_hyla_modern ]] || return "$1"
} 2>/dev/null

# From 5.1 on, PROMPT_COMMAND is an array whose members each see $? and PIPESTATUS untouched. An older bash records
# a command only once it has ended.
_hyla_modern=
[[ ${EPOCHREALTIME-} ]] && ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) && _hyla_modern=1
if [[ ${PROMPT_COMMAND[*]-} == *_hyla_prompt* ]]; then
  :
elif [[ $_hyla_modern ]]; then
  PROMPT_COMMAND=("${PROMPT_COMMAND[@]-}" _hyla_trap _hyla_prompt)
else
  PROMPT_COMMAND[0]=$'_hyla_prompt && :\n'${PROMPT_COMMAND[0]-}$'\n_hyla_shielded 0 _hyla_look'
fi
