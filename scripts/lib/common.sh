# shellcheck shell=bash
# Functions that all the scripts share. Sourcing this sets $root, and does not change directory.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

say() { printf '%s\n' "$*" >&2; }
as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }

# Installs those of the named Debian packages that are missing. Other systems get the list instead.
need() {
  if ! command -v dpkg-query >/dev/null; then
    say "This is not Debian, so install the equivalents of these packages yourself" \
      "(docs/installing.md gives the libraries' own names): $*"
    return
  fi
  local package missing=()
  for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing ${missing[*]}"
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_libraries() { need ccache "${library_packages[@]}"; }
library_packages=(
  g++ cmake ninja-build pkgconf libabsl-dev libarchive-dev libcli11-dev libexpat1-dev libfmt-dev
  libgnutls28-dev libgrpc++-dev libhwy-dev libmicrohttpd-dev libprotobuf-dev librdkafka-dev
  libspdlog-dev libssl-dev libutf8proc-dev libutfcpp-dev libxxhash-dev nlohmann-json3-dev
  prometheus-cpp-dev protobuf-compiler protobuf-compiler-grpc rapidjson-dev tzdata zlib1g-dev
)

need_test_tools() { need libgtest-dev libgmock-dev bsdutils curl openssl util-linux; }

# Installs Python packages into an environment of the project's own, whose programs are in $python.
need_python() {
  need python3-venv
  python=$root/build-tools/python/bin
  [[ -x $python/pip ]] || python3 -m venv "$root/build-tools/python"
  "$python/pip" install --quiet --disable-pip-version-check "$@" >&2
}

# Installs what builds the Python client, and pytest.
need_python_client_tools() {
  need_python --no-compile grpcio-tools==1.86.0 hatchling==1.33.0 pytest==9.2.0
}

# Installs the protobuf linter buf, and sets $buf to its path.
need_buf() {
  buf=$root/build-tools/node_modules/.bin/buf
  command -v npm >/dev/null || need npm
  [[ -x $buf ]] || npm install --silent --no-save --prefix "$root/build-tools" @bufbuild/buf@1.76.0
}

# need_npm NAME PACKAGE...: installs npm packages into a folder of their own, and sets $modules to it.
need_npm() {
  local folder=$root/build-tools/$1
  # shellcheck disable=SC2034
  modules=$folder/node_modules
  command -v npm >/dev/null || need npm
  [[ -f $folder/installed && $(<"$folder/installed") == "${*:2}" ]] && return
  npm install --silent --no-save --ignore-scripts --prefix "$folder" "${@:2}" >&2
  echo "${*:2}" >"$folder/installed"
}

# configure FOLDER [CMAKE_OPTION...] runs CMake. Warnings are errors in CI.
configure() {
  need_libraries
  cmake -S "$root" -B "$root/$1" -G Ninja --log-level=WARNING -DTWOHOP_WERROR="${CI:-OFF}" "${@:2}" \
    >/dev/null
}

# compile FOLDER [TARGET...]
compile() { ninja -C "$root/$1" -j "$(nproc)" "${@:2}" >&2; }

# Runs the tests in FOLDER, and shows which were skipped.
run_tests() {
  ctest --test-dir "$root/$1" -j "$(nproc)" --timeout 600 --output-on-failure --no-tests=error \
    "${@:2}" || return
  grep -h -A1 ': Skipped$' "$root/$1/Testing/Temporary/LastTest.log" | grep -v '^--$' || true
}
