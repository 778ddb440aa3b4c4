# Records each command and each change of folder, unless it is to be kept private.

typeset -g _hyla_running _hyla_unseen _hyla_refused _hyla_was_saving
typeset -gi _hyla_started _hyla_wrapped

# Whether hyla is paused, or the history file has been switched off. A shell that never had one has said nothing by that.
_hyla_is_paused() {
  [[ ${HYLA_OFF:-0} == 0 ]] || return 0
  if [[ -n $HISTFILE && $HISTFILE != /dev/null ]] && (( SAVEHIST > 0 )); then
    _hyla_was_saving=1
    return 1
  fi
  [[ -n $_hyla_was_saving ]]
}

# Zsh does not tell what its zshaddhistory hooks have answered, and asking them again would repeat what they do. So each
# is moved to another name, and called from here.
_hyla_ask() {
  "$@" && return
  _hyla_refused=$?
  return "$_hyla_refused"
}

_hyla_wrap_hooks() {
  local name
  for name in zshaddhistory $zshaddhistory_functions; do
    [[ $name != _hyla_* && -n $functions[$name] && $functions[$name] != *_hyla_ask* ]] || continue
    [[ $functions[$name] != *autoload\ -X* ]] || autoload +X -- $name 2>/dev/null || continue
    functions[_hyla_hook_$((++_hyla_wrapped))]=$functions[$name]
    functions[$name]="_hyla_ask _hyla_hook_$_hyla_wrapped \"\$@\""
  done
}

# Under hist_reduce_blanks, this is the only hook that sees the space at the start of a line.
_hyla_note_space() {
  [[ $1 != ' '* ]] || _hyla_unseen=1
  return 0
}

# Whether the line $1 starts with a space, or uses an alias that does.
_hyla_is_hidden() {
  local word
  [[ $1 != ' '* ]] || return 0
  [[ -o hist_ignore_space ]] || return 1
  for word in ${(z)1[1,1000]}; do [[ $aliases[$word]$galiases[$word] != ' '* ]] || return 0; done
  return 1
}

# Whether zsh keeps the line $1 out of its own history.
_hyla_is_left_out() {
  [[ -z $_hyla_refused ]] || return 0
  [[ -o hist_no_store && $1 == (builtin |)(history|r|fc -*l*)(| *) ]] && return
  [[ -o hist_no_functions && ( $1 == function\ * || ${${1%%\(\)*}% } != *[[:space:]=\;\|\&]* && $1 == *\(\)* ) ]] && return
  [[ -n $HISTORY_IGNORE ]] || return
  # A malformed pattern must not end the hook.
  { [[ $1 == ${~HISTORY_IGNORE} ]] } always { TRY_BLOCK_ERROR=0 } 2>/dev/null
}

_hyla_start() {
  local text=$1
  _hyla_is_hidden "$text" && _hyla_unseen=1
  [[ -z $_hyla_unseen ]] && ! _hyla_is_paused && ! _hyla_is_left_out "$text" || return
  setopt local_options no_multibyte extended_glob no_ksh_glob
  if [[ $text == *' ' ]]; then
    text=${text%% ##}
    # After an odd number of backslashes, the first space belongs to the command.
    (( ${#${(M)text%%\\#}} % 2 )) && text+=' '
    _hyla_is_left_out "$text" && return
  fi
  setopt no_extended_glob
  [[ -n $text ]] && ! _hyla_secret $text && ! _hyla_ignored $text && _hyla_use commands $text ${PWD:A} || return
  _hyla_running=$_hyla_time-$_hyla_shell _hyla_started=$_hyla_time
}

_hyla_preexec() {
  # These say what is kept out of the history, so they stay as the user has them.
  local -a kept
  [[ ! -o hist_ignore_space ]] || kept+=(-o hist_ignore_space)
  [[ ! -o hist_no_store ]] || kept+=(-o hist_no_store)
  [[ ! -o hist_no_functions ]] || kept+=(-o hist_no_functions)
  [[ ! -o extended_glob ]] || kept+=(-o extended_glob)
  [[ ! -o ksh_glob ]] || kept+=(-o ksh_glob)
  emulate -LR zsh "${kept[@]}"
  _hyla_start "$1" || return 0
}

_hyla_precmd() {
  local code=$?
  emulate -LR zsh
  if [[ -n $_hyla_running ]]; then
    _hyla_tick
    _hyla_append commands $_hyla_running$'\t1\tend\t'$code$'\t'$(( (_hyla_time - _hyla_started) / 1000 ))$'\t'$_hyla_running
  fi
  _hyla_running= _hyla_unseen= _hyla_refused=
  [[ -n $_hyla_was_saving ]] || _hyla_is_paused
  _hyla_wrap_hooks
  _hyla_share
  return 0
}

_hyla_chpwd() {
  emulate -LR zsh -o no_multibyte
  (( ZSH_SUBSHELL )) || [[ -n $_hyla_unseen ]] || _hyla_is_paused && return 0
  local real=${PWD:A}
  _hyla_ignored $real || { [[ $PWD != "$real" ]] && _hyla_ignored $PWD } || _hyla_use folders $real "${PWD:#$real}"
  return 0
}

autoload -Uz add-zsh-hook
add-zsh-hook zshaddhistory _hyla_note_space
add-zsh-hook preexec _hyla_preexec
add-zsh-hook precmd _hyla_precmd
add-zsh-hook chpwd _hyla_chpwd
