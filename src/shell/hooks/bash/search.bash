# Ctrl-R: Enter runs the command, Tab puts it on the line, Ctrl-X forgets it.

# A function that is bound to a key cannot accept the line. So Ctrl-R presses two keys, and the first binds the second.
_hyla_search() {
  local key text keymap next=redraw-current-line
  { IFS= builtin read -rd '' key; IFS= builtin read -rd '' text; } < <(@SEARCH@ --query="$READLINE_LINE")
  if [[ $text ]]; then
    READLINE_LINE=$text
    # Past the end, whether this bash counts characters or bytes.
    READLINE_POINT=$((${#text} * 4))
    [[ $key == tab ]] || next=accept-line
  fi
  for keymap in emacs vi-insert vi-command; do bind -m "$keymap" "\"\\C-x_\": $next"; done
}

_hyla_bind() {
  local keymap
  for keymap in emacs vi-insert vi-command; do
    bind -m "$keymap" -x '"\C-x^": _hyla_search'
    bind -m "$keymap" '"\C-r": "\C-x^\C-x_"'
  done
}

# READLINE_LINE came with bash 4.
if [[ -o emacs || -o vi ]] && ((BASH_VERSINFO[0] >= 4)) && type -P fzf >/dev/null; then _hyla_bind; fi
