# shellcheck shell=bash
# Sourced by the other scripts. Everything here writes to standard error and leaves standard input alone.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
program_packages=(g++ cmake ninja-build pkg-config libtbb-dev libboost-dev libcli11-dev libfmt-dev
  nlohmann-json3-dev libutf8proc-dev libminizip-dev libpugixml-dev libuchardet-dev libfast-float-dev zlib1g-dev)

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    [[ -d $root/build ]] || echo "This is not Debian or Ubuntu; install the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  {
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}"
  } >&2 </dev/null
}

# usage: unpack_packages ARCHITECTURE FOLDER PACKAGES...
# Installs nothing. What they depend on comes too, but for the C headers, which a cross compiler brings.
unpack_packages() {
  local architecture=$1 folder=$2 state=$2.apt package
  shift 2
  mkdir -p "$state/lists/partial" "$state/archives/partial"
  touch "$state/status"
  local apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o "Dir::State::Lists=$state/lists" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
    -o Debug::NoLocking=1)
  "${apt[@]}" update >&2
  "${apt[@]}" install -y --download-only --no-install-recommends "$@" >&2
  rm -f "$state"/archives/{libc6-dev,linux-libc-dev}_*.deb
  for package in "$state"/archives/*.deb; do dpkg-deb -x "$package" "$state/unpacked"; done
  # Links that start at the root must start at the folder.
  find "$state/unpacked" -type l -lname '/*' | while read -r link; do ln -sfn "$folder$(readlink "$link")" "$link"; done
  mv "$state/unpacked" "$folder"
}

# usage: unpack_source PACKAGE FOLDER. Fetches a Debian package's source, and installs nothing.
unpack_source() {
  local state=$2.apt list version
  mkdir -p "$state"/{lists/partial,sources}
  for list in /etc/apt/sources.list /etc/apt/sources.list.d/{debian,ubuntu}.sources; do
    [[ ! -f $list ]] || sed -E 's/^(Types: )?deb( |$)/\1deb-src\2/' "$list" >"$state/sources/${list##*/}"
  done
  local apt=(-o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state" -o Debug::NoLocking=1
    -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$state/sources")
  apt-get -qq "${apt[@]}" update >&2
  # A mirror may lack the newest version that its lists name.
  for version in $(apt-cache "${apt[@]}" showsrc "$1" | sed -n 's/^Version: //p' | sort -Vru); do
    (cd "$state" && apt-get -qq "${apt[@]}" source --download-only "$1=$version") >&2 || continue
    dpkg-source -q -x "$state"/*.dsc "$2" >&2
    return
  done
  return 1
}

# usage: configure FOLDER [CMAKE OPTIONS]. A folder that exists keeps its generator.
configure() {
  local folder=$root/$1 generator=(-G Ninja)
  shift
  [[ ! -f $folder/CMakeCache.txt ]] || generator=()
  cmake -S "$root" -B "$folder" "${generator[@]}" "$@" >/dev/null </dev/null
}

# Brings build/exactrank up to date, in silence if it is so already.
build_program() {
  install_packages "${program_packages[@]}"
  mkdir -p "$root/build"
  (
    ! command -v flock >/dev/null || flock 9
    build=(cmake --build "$root/build" --target exactrank_program --parallel "$(getconf _NPROCESSORS_ONLN)")
    if [[ -x $root/build/exactrank ]]; then
      log=$("${build[@]}" 2>&1) || { echo "$log" >&2 && exit 1; }
    else
      echo "Building exactrank; this takes a couple of minutes, once." >&2
      configure build
      "${build[@]}" >&2
    fi
  ) 9>"$root/build/.lock" </dev/null
}

# usage: conda_tools NAME PACKAGES... Installs them from conda-forge in build-release/NAME, once.
conda_tools() {
  local folder=$root/build-release/$1
  shift
  [[ ! -f $folder/complete ]] || return 0
  command -v micromamba >/dev/null || { echo "This needs micromamba on the PATH, to install: $*" >&2 && exit 2; }
  micromamba create -y -q -p "$folder" -c conda-forge --override-channels "$@" >&2 </dev/null
  touch "$folder/complete"
}

# Installs the tools that bundle, check and lint the scripts for the browser.
web_tools() {
  command -v npm >/dev/null || install_packages nodejs npm
  [[ $root/node_modules/.package-lock.json -nt $root/package-lock.json ]] ||
    (cd "$root" && npm ci --silent --no-audit --no-fund) >&2 </dev/null
}
