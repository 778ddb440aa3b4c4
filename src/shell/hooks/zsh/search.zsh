# Ctrl-R: Enter runs the command, Tab puts it on the line, Ctrl-X forgets it.

_hyla_search() {
  emulate -L zsh
  local -a answer=("${(@0)$(@SEARCH@ --query="$BUFFER")}")
  zle reset-prompt
  [[ -n $answer[2] ]] || return 0
  BUFFER=$answer[2]
  CURSOR=$#BUFFER
  [[ $answer[1] == tab ]] || zle accept-line
}

if [[ -o interactive ]] && whence -p fzf >/dev/null; then
  zle -N hyla-search _hyla_search
  bindkey -M emacs '^R' hyla-search
  bindkey -M viins '^R' hyla-search
  bindkey -M vicmd '^R' hyla-search
fi
