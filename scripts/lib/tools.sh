# shellcheck shell=bash
# Provides the outside programs that tests and checks use. Root installs them; others get copies in their cache.
# shellcheck source=scripts/lib/apt.sh
. "${root:?}/scripts/lib/apt.sh"

tools=${cache:?}/tools

is_provided() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2> /dev/null) == installed ]] ||
        [[ -e $tools/provided/$1 ]]
}

install_for_all() {
    apt-get update -qq || true
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends -o DPkg::Lock::Timeout=600 "$@"
}

# Writes a launcher that runs an unpacked program, or else the system's, with the unpacked libraries and modules.
write_launcher() {
    local program=$tools/tree/usr/bin/$1 libraries=$tools/tree/usr/lib/x86_64-linux-gnu
    [[ -e $program ]] || program=/usr/bin/$1
    [[ -e $program ]] || return 0
    {
        echo '#!/usr/bin/env bash'
        printf 'export LD_LIBRARY_PATH=%q\n' "$libraries:$libraries/blas:$libraries/lapack:$tools/tree/usr/lib"
        # shellcheck disable=SC2016 # The launcher expands it.
        printf 'export PYTHONPATH=${PYTHONPATH:+$PYTHONPATH:}%q\n' "$tools/tree/usr/lib/python3/dist-packages"
        printf 'exec %q "$@"\n' "$program"
    } > "$tools/bin/$2"
    chmod +x "$tools/bin/$2"
}

unpack_for_user() {
    local work=$tools/download program
    rm -rf "$work"
    mkdir -p "$work" "$tools/bin" "$tools/provided"
    prepare_apt "$work"
    private_apt "$work" install --download-only --no-install-recommends "$@" || return
    unpack_debs "$work/cache/archives" "$tools/tree" || return
    rm -rf "$work"
    write_launcher python3 mklte-python
    for program in gmsh meshio shellcheck; do
        write_launcher "$program" "$program"
    done
    (cd "$tools/provided" && touch "$@")
}

# provide PACKAGE...: sets PATH and MKLTE_PYTHON so that the packages' programs and Python modules are found.
provide() {
    local package missing=() install=unpack_for_user
    for package; do
        is_provided "$package" || missing+=("$package")
    done
    ((EUID == 0)) && install=install_for_all
    if ((${#missing[@]} > 0)); then
        say "installing ${missing[*]}"
        { have apt-get && "$install" "${missing[@]}" > /dev/null; } ||
            say "could not install them; install their equivalents, and set MKLTE_PYTHON to a Python that has the modules"
    fi
    if [[ -e $tools/bin/mklte-python ]]; then
        export PATH=$tools/bin:$PATH MKLTE_PYTHON=${MKLTE_PYTHON:-$tools/bin/mklte-python}
    fi
}
