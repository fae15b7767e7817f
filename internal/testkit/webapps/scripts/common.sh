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

# Packages from conda-forge, into $app/env.
conda() {
  [ ! -e "$app/installed" ] || return 0
  command -v micromamba >/dev/null || { echo "$(basename "$0") comes from conda-forge: install micromamba" >&2; exit 1; }
  micromamba create -q -y -p "$app/env" -c conda-forge "$@"
}

# Serves a folder. It answers 404 for a missing file, as Apache would; left alone, php -S runs index.php.
php_serve() {
  cat >router.php <<'PHP'
<?php
if (file_exists($_SERVER["DOCUMENT_ROOT"] . urldecode(strtok($_SERVER["REQUEST_URI"], "?")))) return false;
http_response_code(404);
echo "Not Found";
PHP
  mkdir -p sessions
  PHP_CLI_SERVER_WORKERS=3 exec php -d opcache.enable_cli=1 -d session.save_path="$dir/sessions" \
    -S "127.0.0.1:$port" -t "$1" router.php
}

# A private MariaDB on a socket in DIR. It stays in the process group, and ends with it.
database() {
  local args=(--no-defaults --user="$(id -un)" --datadir="$dir/db" --skip-networking --skip-grant-tables
    --innodb-log-file-size=8M --innodb-flush-log-at-trx-commit=0 --innodb-use-native-aio=0 --debug-no-sync)
  mkdir db
  mariadbd "${args[@]}" --socket="$dir/db.sock" --pid-file="$dir/db.pid" >db.log 2>&1 &
  for _ in $(seq 600); do
    sql -e "CREATE DATABASE app CHARACTER SET utf8mb4 COLLATE utf8mb4_bin" 2>/dev/null && return
    sleep 0.1
  done
  cat db.log >&2
  exit 1
}
sql() { mariadb --no-defaults --socket="$dir/db.sock" "$@"; }

# Copies a folder of an unpacked package to www. Its links to other packages then lead to the system's.
copy_site() {
  local link
  cp -a "$app$1" www
  find www -xtype l | while read -r link; do
    ln -sfn "$(realpath -m "$(dirname "$1${link#www}")/$(readlink "$link")")" "$link"
  done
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
