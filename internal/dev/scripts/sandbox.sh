# Sourced by the scripts beside it. It gives them a temporary folder, cuts them off
# from the user's own settings, and leaves nothing behind or running.
set -euo pipefail

repo=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
cli=$(command -v "${TF:?Run this through make, or set TF}")
sandbox=$(mktemp -d)
mock_pid=

clean_up() {
  if [ -n "$mock_pid" ]; then
    kill "$mock_pid" 2>/dev/null || true
    wait "$mock_pid" 2>/dev/null || true
  fi
  rm -rf "$sandbox"
}
trap clean_up EXIT
trap 'exit 130' INT TERM HUP

for name in $(compgen -e); do
  case $name in
    IOMETE_* | TF_* | TOFU_*) unset "$name" ;;
  esac
done
export CHECKPOINT_DISABLE=1 TF_INPUT=0 TF_IN_AUTOMATION=1

# tf runs the CLI with a home of its own, where it finds no configuration and no plugins of the user's.
mkdir "$sandbox/home"
tf() {
  HOME=$sandbox/home XDG_CONFIG_HOME= XDG_DATA_HOME= XDG_DATA_DIRS=$sandbox/home "$cli" "$@"
}

step() { printf '\n=== %s\n' "$*"; }

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# start_mock serves the mock from the given binary, and points the environment to it.
start_mock() {
  mkfifo "$sandbox/mock.env"
  "$1" mock >"$sandbox/mock.env" &
  mock_pid=$!
  eval "$(head -n 2 "$sandbox/mock.env")"
  [ -n "${IOMETE_HOST:-}" ] || fail "the mock did not start"
}

# expect runs a command, and requires its exit code and a phrase in its output, however the CLI wraps it.
expect() {
  local want=$1 phrase=$2 code=0
  shift 2
  "$@" 2>&1 | tee "$sandbox/output" || code=$?
  [ "$code" = "$want" ] || fail "exit code $code instead of $want from: $*"
  [[ $(tr '\n' ' ' <"$sandbox/output") == *"$phrase"* ]] || fail "no \"$phrase\" in the output of: $*"
}
