#!/bin/sh
# Removes what hyla has put on this machine to run there. Undo data and histories stay.
for folder in "${XDG_DATA_HOME:-$HOME/.local/share}/hyla-runtime" "${XDG_CACHE_HOME:-$HOME/.cache}"/hyla/server-* "${TMPDIR:-/tmp}/hyla-$(id -u)"/hyla/server-*; do
  if [ -d "$folder" ]; then rm -rf "$folder" || exit; fi;
done;
echo;
echo "hyla says: removed";
