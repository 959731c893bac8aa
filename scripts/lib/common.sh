# shellcheck shell=bash
# Shared by the scripts beside this folder. Their own messages go to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
cache=${XDG_CACHE_HOME:-${HOME:-$root/.build}/.cache}/mklte
export root cache

# A compiler that stays running builds twice as fast. Only a caller that will shut it down again may ask for one.
build_servers=${MKLTE_BUILD_SERVERS:---disable-build-servers}
export build_servers

say() { printf 'mklte: %s\n' "$*" >&2; }

# Ends with the program's own code for "the machine lacks something".
lack() {
    say "$@"
    exit 4
}

have() { command -v "$1" > /dev/null; }

need_dotnet() {
    have dotnet || lack "the .NET SDK 10 or later is needed, and there is no 'dotnet' on PATH."
    export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
}

# logged LOG COMMAND...: runs a command in the checkout, where global.json picks the SDK, with its output in a file.
logged() {
    (cd "$root" && "${@:2}") > "$1" 2>&1 < /dev/null
}

# publish FOLDER WORK PROJECT OPTION...: the intermediate files and the log go to WORK.
publish() {
    mkdir -p "$2"
    logged "$2/log" dotnet publish "$3" --configuration Release --output "$1" "$build_servers" \
        "-p:ArtifactsPath=$2" -p:RunAnalyzers=false "${@:4}"
}

# publish_precompiled FOLDER WORK PROJECT OPTION...: compiled ahead of time, if the compiler for that can be had.
publish_precompiled() {
    local plain=(publish "$@")
    "${plain[@]}" --use-current-runtime --no-self-contained -p:PublishReadyToRun=true && return
    grep -q 'error NU\|NETSDK109[45]' "$2/log" && "${plain[@]}" && return
    cat "$2/log" >&2
    return 1
}

# publish_program FOLDER WORK [PROJECT]
publish_program() { publish_precompiled "$1" "$2" "${3:-src/Cli}" -p:UseAppHost=false; }

# provide_mkl PROGRAM: fetches MKL unless the program finds one.
provide_mkl() {
    [[ -n ${MKLTE_MKL:-} || -e $cache/mkl/LICENSE.txt || -e $1.found-mkl ]] && return
    if dotnet "$1" doctor > /dev/null 2>&1 < /dev/null; then
        touch "$1.found-mkl"
    else
        "$root/native/fetch" > /dev/null < /dev/null
    fi
}
