# shellcheck shell=bash
# The Debian and Ubuntu packages of every script, by purpose, and how to install the missing ones.

declare -rA PACKAGES=(
    [build]="cmake gcc libc6-dev make pkg-config libwireshark-dev libwiretap-dev libwsutil-dev libglib2.0-dev
             libxml2-dev libsqlite3-dev libjansson-dev zlib1g-dev libjs-leaflet"
    [test]="tshark python3-pytest python3-jsonschema sip-tester sqlite3 valgrind git dpkg-dev file groff-base
            bash-completion zsh strace iproute2 openssl"
    # Without dbus-x11, apt meets the toolkits' need for a session bus by installing systemd.
    [gui]="wireshark dbus-x11 xvfb xdotool xclip xauth imagemagick fonts-dejavu-core"
    [browser]="python3-selenium poppler-utils fonts-dejavu-core"
    [chromium]="chromium chromium-driver"
    [lint]="clang clang-format clang-tidy shellcheck flake8 git"
    [npm]="npm"
    [fuzz]="clang libclang-rt-dev"
    [series]="debootstrap debian-archive-keyring"
)

is_installed() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

# install_packages PURPOSE...
install_packages() {
    local purpose package missing=()
    if ! command -v apt-get >/dev/null; then
        say "no apt-get here: assuming that what docs/install.md lists is installed"
        return
    fi
    for purpose; do
        for package in ${PACKAGES[$purpose]}; do
            is_installed "$package" || missing+=("$package")
        done
    done
    ((${#missing[@]})) || return 0

    say "installing ${missing[*]}"
    # One unreachable source fails the update, though the others may have all that is needed.
    apt_get update || say "some package lists could not be updated"
    apt_get install --no-install-recommends --no-upgrade --no-remove "${missing[@]}"
}

apt_get() {
    # With SYSTEMD_OFFLINE and NEEDRESTART_SUSPEND, no package's script starts or restarts a service.
    as_root env DEBIAN_FRONTEND=noninteractive SYSTEMD_OFFLINE=1 NEEDRESTART_SUSPEND=1 \
        apt-get --yes --quiet=2 -o Dpkg::Use-Pty=0 -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 "$@" \
        </dev/null >&2
}
