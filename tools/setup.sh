# Set-up that ./run, ./test and benches/run share. Source it with $root set to the repository.

# Installs Debian packages if one of their commands is missing: need COMMAND PACKAGE...
need() {
    command -v "$1" >/dev/null && return
    if ! command -v apt-get >/dev/null; then
        echo "$1 is missing: install it (on Debian, ${*:2})" >&2
        exit 1
    fi
    local sudo=
    [ "$(id -u)" = 0 ] || sudo=sudo
    echo "installing ${*:2}" >&2
    $sudo apt-get update -qq >&2
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${@:2}" >&2
}

need_rust() {
    need cc build-essential
    PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    command -v cargo >/dev/null && return
    need curl curl ca-certificates
    echo "installing Rust with rustup" >&2
    curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
}

# Enters .venv, with these dependency groups of pyproject.toml installed.
need_python() {
    need python3 python3
    python3 -c 'import ensurepip' 2>/dev/null || need ensurepip python3-venv
    [ -x "$root/.venv/bin/pip" ] || python3 -m venv "$root/.venv"
    source "$root/.venv/bin/activate"
    pip install --quiet 'pip>=25.1'
    (cd "$root" && pip install --quiet "${@/#/--group=}")
}
