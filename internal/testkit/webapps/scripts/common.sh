# What the applications' scripts share. Each defines install, serve and check, and ends with `main "$@"`:
#
#   NAME install                          fetch it, into $KEYTURN_TEST_TOOLS/apps
#   APP_PASSWORD=old NAME serve DIR PORT  DIR is empty; stop it by its process group
#   echo new | NAME check DIR PORT        exit 0 if that is the user's password
set -euo pipefail
app=${KEYTURN_TEST_TOOLS:?}/apps/$(basename "$0")

debs() {
  [ "$(dpkg-query -Wf '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" != $# ] || return 0
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 --no-install-recommends -qq -y install "$@"
}

# Unpacked, not installed: the packages would bring in a web server.
unpack() {
  [ ! -d "$app" ] || return 0
  rm -rf "$app.part" && mkdir -p "$app.part"
  (cd "$app.part" && apt-get download "$@" && for deb in *.deb; do dpkg -x "$deb" . && rm "$deb" || exit; done)
  mv "$app.part" "$app"
}

# Takes package.json on standard input. Install scripts stay off, as some download from elsewhere.
packages() {
  mkdir -p "$app" && cd "$app"
  cat >package.json
  npm install --ignore-scripts --no-audit --no-fund
}

main() {
  case "${1:-} $#" in
  "install 1")
    install
    mkdir -p "$app" && touch "$app/installed"
    ;;
  "serve 3" | "check 3")
    cd "$2"
    dir=$PWD port=$3
    if [ "$1" = serve ]; then
      : "${APP_PASSWORD:?}"
      [ -z "$(ls -A)" ] || { echo "$dir is not empty" >&2; exit 2; }
    else
      IFS= read -r APP_PASSWORD || [ -n "$APP_PASSWORD" ]
    fi
    export APP_PASSWORD
    "$1"
    ;;
  *) echo "usage: $0 install | serve DIR PORT | check DIR PORT" >&2; exit 2 ;;
  esac
}
