#!/bin/sh
# Removes what hyla has put on this machine to run there. Undo data and histories stay.
rm -rf "${XDG_DATA_HOME:-$HOME/.local/share}/hyla-runtime" || exit;
for caches in "${XDG_CACHE_HOME:-$HOME/.cache}" "${TMPDIR:-/tmp}/hyla-$(id -u)"; do
  for each in "$caches"/hyla/server-* "$caches"/hyla/*-serve-main; do
    if [ -e "$each" ]; then rm -rf "$each" || exit; fi;
  done;
done;
echo;
echo "hyla says: removed";
