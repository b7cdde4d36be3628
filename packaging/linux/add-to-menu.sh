#!/bin/sh
# Puts this copy of Refugia in your applications menu and opens .refugia files with it. `--remove` undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/refugia.desktop
icon=$data/icons/hicolor/scalable/apps/refugia.svg
type=$data/mime/packages/refugia-study.xml

rm -f "$entry" "$icon" "$type"
if [ "${1:-}" != --remove ]; then
    mkdir -p "${entry%/*}" "${icon%/*}" "${type%/*}"
    { grep -v '^Exec=' "$here/refugia.desktop"; printf 'Exec="%s/refugia" %%f\n' "$here"; } > "$entry"
    cat "$here/refugia.svg" > "$icon"
    cat "$here/refugia-study.xml" > "$type"
    echo "Refugia is in the applications menu."
fi
# Desktops without these tools read the files directly.
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
