# shellcheck shell=bash
# What the scripts share: installing missing packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(getconf _NPROCESSORS_ONLN)
export PYTHONPATH=$root/scripts

# Debian's own Python is the one that sees the python3-* packages.
if [[ -z ${PYTHON:-} ]]; then
  PYTHON=python3
  [[ ! -e /etc/debian_version ]] || PYTHON=/usr/bin/python3
fi

fail() {
  echo "$*" >&2
  exit 1
}

installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

# need PACKAGE...: installs what is missing on Debian and Ubuntu; elsewhere, says what to install.
need() {
  local package missing=() as_root=()
  if ! command -v apt-get >/dev/null; then
    echo "Packages are installed only on Debian and Ubuntu. Here, see that you have what they call: $*" >&2
    for package in cmake c++ "$PYTHON" "${PD:-pd}"; do
      command -v "$package" >/dev/null || fail "Missing: $package (PD=... names Pd's binary)"
    done
    return
  fi
  for package in "$@"; do installed "$package" || missing+=("$package"); done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# shellcheck disable=SC2034
to_build=(g++ make cmake python3 puredata-core puredata puredata-dev puredata-doc libkissfft-dev)

# build FOLDER TARGET [CMAKE OPTION...]
build() {
  local folder=$1 target=$2
  shift 2
  cmake -S "$root" -B "$folder" --no-warn-unused-cli -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF "$@" >/dev/null
  cmake --build "$folder" --target "$target" --parallel "$jobs"
}
