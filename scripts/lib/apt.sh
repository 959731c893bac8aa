# shellcheck shell=bash
# Downloads packages from the machine's own Debian or Ubuntu mirror, with no privileges and no change to the system.

# Prints the machine's sources for its own release, with the sections that hold MKL added.
apt_sources() {
    local release sections="main non-free"
    # shellcheck source=/dev/null
    release=$(. /etc/os-release && echo "${UBUNTU_CODENAME:-${DEBIAN_CODENAME:-${VERSION_CODENAME:-sid}}}")
    if grep -qi ubuntu /etc/os-release; then
        sections="main universe multiverse"
    fi
    # shellcheck disable=SC2016 # These are apt's variables, not the shell's.
    apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
        awk -v release="^($release|(old)*stable|testing|unstable|sid)(-updates|-security)?$" -v sections="$sections" \
            '$2 ~ release && $3 == "main" && !seen[$1 $2]++ { print "deb", $1, $2, sections }'
}

# private_apt FOLDER ARGUMENTS: apt-get with its sources, lists and cache in FOLDER, and none of the system's hooks.
private_apt() {
    apt-get -qq -c "$1/apt.conf" "${@:2}"
}

# prepare_apt FOLDER
prepare_apt() {
    mkdir -p "$1/lists/partial" "$1/cache/archives/partial" "$1/none"
    apt_sources > "$1/sources.list"
    cat > "$1/apt.conf" << END
Dir::Etc::sourcelist "$1/sources.list";
Dir::Etc::sourceparts "$1/none";
Dir::State::lists "$1/lists";
Dir::Cache "$1/cache";
Debug::NoLocking "true";
APT::Sandbox::User "$(id -un)";
Acquire::Languages "none";
Acquire::Retries "3";
Acquire::IndexTargets::deb::DEP-11::DefaultEnabled "false";
Acquire::IndexTargets::deb::CNF::DefaultEnabled "false";
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
END
    # One source that lacks a section must not stop the others; a missing package is reported by the download.
    private_apt "$1" update 2> "$1/update.log" || true
}

# unpack_debs FROM TO
unpack_debs() {
    mkdir -p "$2"
    find "$1" -maxdepth 1 -name '*.deb' -print0 | xargs -0 -r -P "$(nproc)" -I {} dpkg -x {} "$2"
}
