#!/bin/sh
# As root on Linux: runs a command as an ordinary user with no network, and with dist/Refugia read-only on its PATH.
# By default the command is check_install.py, on that build.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cp -r "$here/../dist/Refugia" "$here/check_install.py" "$stage"
chmod -R a+rX,a-w "$stage"
mkdir "$stage/home"
chown nobody "$stage/home"
[ $# -gt 0 ] || set -- python3 "$stage/check_install.py" "$stage/Refugia/refugia"
cd "$stage/home"
unshare --net setpriv --reuid nobody --regid nogroup --clear-groups \
    env -i HOME="$stage/home" PATH="$stage/Refugia:/usr/bin:/bin" LANG=C.UTF-8 "$@"
