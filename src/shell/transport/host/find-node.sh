#!/bin/sh
# Runs the JavaScript in $1 with the first Node 20 or later that it finds.
code=$1;
# A start-up file may read standard input, so nothing is sent before this.
echo;
[ -t 0 ] && { echo "hyla says: failed ssh gives it a terminal, which would change the bytes; add -T to -e"; exit 1; };
echo "hyla says: listening";
data=${XDG_DATA_HOME:-$HOME/.local/share};
try() {
  for node; do
    [ -x "$node" ] && case $("$node" --version 2>/dev/null </dev/null) in v[2-9][0-9].*) exec "$node" -e "$code" ;; esac;
  done;
};
# shellcheck disable=SC3067 # Every sh has -O.
case $(ls -ld "$data/hyla-runtime" 2>/dev/null) in drwx------*) [ -O "$data/hyla-runtime" ] && try "$data/hyla-runtime/node" ;; esac;
try "$(command -v node)" "$(command -v nodejs)";
for nvm in "${NVM_DIR:-$HOME/.nvm}" "$HOME/.config/nvm"; do try "$nvm"/versions/node/*/bin/node; done;
try "$data"/nvm/*/bin/node;
for fnm in "${FNM_DIR:-$data/fnm}" "$HOME/.fnm" "$HOME/Library/Application Support/fnm"; do
  try "$fnm"/node-versions/*/installation/bin/node;
done;
try "${VOLTA_HOME:-$HOME/.volta}"/tools/image/node/*/bin/node;
try "${ASDF_DATA_DIR:-$HOME/.asdf}"/installs/nodejs/*/bin/node;
try "${MISE_DATA_DIR:-$data/mise}"/installs/node/*/bin/node;
for brew in /opt/homebrew /usr/local /home/linuxbrew/.linuxbrew "$HOME/.linuxbrew"; do
  try "$brew"/opt/node/bin/node "$brew"/opt/node@*/bin/node;
done;
echo;
echo "hyla says: no-node";
exit 127;
