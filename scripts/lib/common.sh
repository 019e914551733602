# shellcheck shell=bash
# What every script needs. Only results go to standard output.

set -euo pipefail

PROJECT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
BUILD=$(realpath --canonicalize-missing "${MCX_BUILD_DIR:-$PROJECT/build}")
JOBS=$(nproc)
# shellcheck disable=SC2034 # the scripts use them
readonly PROJECT BUILD JOBS

# shellcheck source=scripts/lib/packages.sh
source "$PROJECT/scripts/lib/packages.sh"

say() {
    echo "${0##*/}: $*" >&2
}

die() {
    say "$@"
    exit 2
}

# Prints the comment at the top of the running script.
usage() {
    sed -n '2,/^[^#]/s/^# \?//p' "$0" | grep -v '^shellcheck'
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "this step needs root, and there is no sudo"
    fi
}

# configure FOLDER [CMAKE OPTION]...
configure() {
    cmake -S "$PROJECT" -B "$1" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF \
        "${@:2}" >&2
}

# build FOLDER [TARGET]...
build() {
    cmake --build "$1" --parallel "$JOBS" ${2+--target} "${@:2}" >&2
}
