# @CMD@ WORD... goes to the best match, and @CMD@ alone lets you pick.

_hyla_choose() {
  local folders=('') folder number
  while ((${#folders[@]} <= @CHOICES@)) && IFS= builtin read -rd '' folder; do
    builtin printf '%3d  %s\n' "${#folders[@]}" "${folder//[[:cntrl:]]/?}" >&2
    folders+=("$folder")
  done < <(command cwd-history query --list -0 --exclude "$PWD")
  ((${#folders[@]} > 1)) && builtin read -rp 'Folder: ' number || return
  [[ $number == [1-9]* && $number != *[!0-9]* && ${folders[number]-} ]] && builtin printf '%s\0' "${folders[number]}"
}

# Prints the folder that the words mean, and a NUL.
_hyla_find() {
  if (($#)); then
    command cwd-history query -0 --exclude "$PWD" -- "$@"
  elif type -P fzf >/dev/null; then
    @PICK@
  else
    _hyla_choose
  fi
}

_hyla_jump() {
  local folder
  if [[ ${1-} == -* ]] || { (($# == 1)) && { [[ -d $1 ]] || (builtin cd "$1") &>/dev/null; }; }; then
    builtin cd "$@" || return
  else
    IFS= builtin read -rd '' folder < <(_hyla_find "$@")
    [[ $folder ]] && builtin cd -- "$folder" || return
  fi
}

# Completes to the folders here or, if none fits, to the names of known ones.
_hyla_complete() {
  local folder
  COMPREPLY=()
  compgen -d -- "$2" >/dev/null && return
  while IFS= builtin read -rd '' folder; do
    [[ ${folder##*/} == "$2"* ]] && COMPREPLY+=("${folder##*/}")
  done < <(command cwd-history query --list -0 -- "$2" 2>/dev/null)
}

unalias '@CMD@' 2>/dev/null || :
function @CMD@ { _hyla_jump "$@"; }
complete -o filenames -o dirnames -F _hyla_complete '@CMD@'
