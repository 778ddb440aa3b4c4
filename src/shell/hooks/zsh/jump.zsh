# @CMD@ WORD... goes to the best match, and @CMD@ alone lets you pick.

_hyla_choose() {
  emulate -L zsh
  local -a folders=(${(0)"$(command cwd-history query --list -0 --exclude $PWD)"})
  local number
  (( $#folders )) || return
  for number in {1..$(( $#folders < @CHOICES@ ? $#folders : @CHOICES@ ))}; do
    builtin printf '%3d  %s\n' $number ${(V)folders[number]} >&2
  done
  builtin read -r 'number?Folder: '
  [[ $number == <1-@CHOICES@> && -n $folders[number] ]] && builtin printf '%s\0' $folders[number]
}

_hyla_jump() {
  local folder
  if (( $# == 0 )); then
    if whence -p fzf >/dev/null; then folder=$(@PICK@); else folder=$(_hyla_choose); fi
  elif [[ $1 == -* ]] || { (( $# == 1 )) && { [[ -d $1 ]] || (builtin cd -q "$1") &>/dev/null } }; then
    builtin cd "$@"
    return
  else
    folder=$(command cwd-history query -0 --exclude "$PWD" -- "$@")
  fi
  [[ -n $folder ]] && builtin cd -- "${folder%$'\0'}"
}

# The names of the known folders that start with $1.
_hyla_names() {
  emulate -L zsh
  reply=(${${(0)"$(command cwd-history query --list -0 -- $1 2>/dev/null)"}:t})
}

_hyla_complete() {
  local -a reply
  _path_files -/ || { _hyla_names "$PREFIX"; compadd -a reply }
}

unalias -- '@CMD@' 2>/dev/null || true
function @CMD@ { _hyla_jump "$@" }
if (( $+functions[compdef] )); then compdef _hyla_complete '@CMD@'; else compctl -/ + -K _hyla_names '@CMD@'; fi
