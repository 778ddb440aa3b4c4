#!/bin/sh
# Says what this machine is. It then reads the size of koffi's archive and the binary's path in it, and after that line
# the archives of koffi and of Node. Nothing gets its place before it is whole, and has run.
own=${XDG_DATA_HOME:-$HOME/.local/share}/hyla-runtime;
new=$own.$$;
case $(ldd --version 2>&1) in *musl*) libc=musl ;; *) libc=usual ;; esac;
echo;
echo "hyla says: platform $(uname -s) $(uname -m) $libc $(getconf LONG_BIT 2>/dev/null)";
read -r bytes koffi || exit;
clean() { rm -rf "$new"; };
trap clean EXIT;
set -e;
umask 077;
mkdir -p "$new/unpacked";
cd "$new/unpacked";
cat >both;
tail -c "+$((bytes + 1))" both >node.tgz;
gzip -t node.tgz;
tar -xzof node.tgz package/bin/node;
mv package/bin/node ..;
if [ -n "$koffi" ]; then
  head -c "$bytes" both >koffi.tgz;
  gzip -t koffi.tgz;
  tar -xzof koffi.tgz "package/$koffi";
  mv "package/$koffi" ..;
fi;
cd /;
rm -rf "$new/unpacked";
version=$("$new/node" --version);
rm -rf "$own";
mv "$new" "$own";
echo "hyla says: installed $version $own";
