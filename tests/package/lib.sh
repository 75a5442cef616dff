# shellcheck shell=bash
# Functions for the checks that run inside a container. Those use the installed twohopd and twohop.

set -euo pipefail

daemon=
log=$(mktemp)
trap '[[ -z $daemon ]] || kill "$daemon"' EXIT

fail() { echo "FAILED: $*" >&2 && exit 1; }

# expect CLAIM WANTED FOUND
expect() {
  [[ $3 == "$2" ]] || fail "$1: expected '$2', found '$3'"
  echo "ok: $1"
}

# start_daemon COMMAND... starts a daemon on free loopback ports, and sets TWOHOP_SERVER to it.
start_daemon() {
  local tries
  # Empty the log first, or the loop below could read the previous daemon's.
  : >"$log"
  "$@" --listen 127.0.0.1:0 --metrics-listen 127.0.0.1:0 2>"$log" &
  daemon=$!
  for ((tries = 0; tries < 600; ++tries)); do
    if grep -q ' serving ' "$log"; then
      TWOHOP_SERVER=$(sed -n 's/.*listening on \([^,]*\),.*/\1/p' "$log")
      export TWOHOP_SERVER=${TWOHOP_SERVER:?the log names no address}
      return
    fi
    kill -0 "$daemon" 2>/dev/null || { daemon= && break; }
    sleep 0.1
  done
  fail "the daemon did not start: $(<"$log")"
}

stop_daemon() {
  local stopping=$daemon
  daemon=
  kill "$stopping"
  wait "$stopping" || fail "the daemon did not stop cleanly: $(<"$log")"
}

# Ingests a hub with 1,000 leaves, and a tail of two more vertices on leaf 1.
ingest_star() {
  { seq -f 'hub %g' 1000 && printf '1 near\nnear far\n'; } | twohop ingest --no-header -
}

# cell COLUMN COMMAND... prints that column of the first row of the answer.
cell() { twohop --csv "${@:2}" | sed -n 2p | cut -d, -f "$1"; }

expect_star() {
  expect "the hub ranks first" hub "$(cell 2 top)"
  expect "the hub reaches all but the tail's end" 1002 "$(cell 3 size --mode exact hub)"
  expect "two leaves have one neighbourhood" 1 "$(cell 3 jaccard --mode exact 2 3)"
}
