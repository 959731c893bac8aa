# shellcheck shell=bash
# Shared by the scripts beside this folder. Their own messages go to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
cache=${XDG_CACHE_HOME:-${HOME:-$root/.build}/.cache}/mklte
export root cache

say() { printf 'mklte: %s\n' "$*" >&2; }

# Ends with the program's own code for "the machine lacks something".
lack() {
    say "$@"
    exit 4
}

have() { command -v "$1" > /dev/null; }
