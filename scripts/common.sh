# Shared by the scripts beside it: the Debian packages, and quiet building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${DODONA_JOBS:-$(nproc)}

build_packages=(
  g++ cmake ninja-build pkg-config libboost-dev libeigen3-dev libtbb-dev
  coinor-libcbc-dev coinor-libclp-dev coinor-libcgl-dev libbz2-dev zlib1g-dev liblapack-dev gfortran libcadical-dev
  libfmt-dev libyaml-cpp-dev libpugixml-dev libmatio-dev libzip-dev nlohmann-json3-dev libcli11-dev
)
test_packages=(
  catch2 libbenchmark-dev python3 git graphviz chromium dpkg-dev file
  python3-dev pybind11-dev python3-pybind11 python3-skbuild python3-pip python3-setuptools
  python3-wheel python3-numpy python3-scipy python3-pandas python3-matplotlib python3-distributed
)
lint_packages=(clang-format clang-tidy mypy flake8 eslint)
fuzz_packages=(clang libclang-rt-dev)

# An active conda environment counts if it has the libraries, as that of environment.yml does.
if [[ -n ${CONDA_PREFIX:-} && -e $CONDA_PREFIX/include/cadical.hpp ]]; then
  in_conda=true python=$CONDA_PREFIX/bin/python3
elif command -v dpkg-query >/dev/null; then
  in_conda=false python=/usr/bin/python3
else
  in_conda=false python=$(command -v python3 || true)
fi

# Ends the script, with what is missing and the way to it that needs no root.
lacks() {
  echo "Missing: $*" >&2
  echo "Install that, or use the conda environment of $root/environment.yml, which needs no root." >&2
  exit 1
}

# Compilers and linters chase pointers through gigabytes, and are quicker on huge pages.
on_huge_pages=(env GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864)

# Installs those of the named packages that are missing. Standard output stays untouched.
install_packages() {
  if $in_conda || ! command -v dpkg-query >/dev/null; then
    local tool
    for tool in cmake ninja pkg-config "${CXX:-c++}"; do command -v "$tool" >/dev/null || lacks "$tool"; done
    return 0 # CMake names the libraries that are missing.
  fi
  local package missing=() as_root=()
  local -A installed=()
  while read -r package; do installed[$package]=1; done < <(
    dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null | sed -n 's/^installed //p')
  for package in "$@"; do
    [[ -n ${installed[$package]:-} ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || lacks "${missing[@]}"
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq </dev/null >&2 || lacks "${missing[@]}"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2 || lacks "${missing[@]}"
}

configure() {
  cmake -S "$root" --preset "$1" "-DPython3_EXECUTABLE=$python" --no-warn-unused-cli --log-level=WARNING >/dev/null ||
    lacks "what CMake names above"
}

# build PRESET FOLDER [TARGET...]: prints only when there is work, and then on standard error.
build() {
  local preset=$1 folder=$root/$2
  shift 2
  mkdir -p "$folder"
  (
    flock 9 # Two runs at once would build over each other.
    # Any configured folder has the program, so plain runs never undo the tests' set-up.
    if [[ ! -f $folder/build.ninja || $preset != release ]]; then
      configure "$preset"
    fi
    if [[ $(ninja -C "$folder" -n "$@") != *"no work to do"* ]]; then
      "${on_huge_pages[@]}" ninja -C "$folder" -j "$jobs" "$@" >&2
    fi
  ) 9>"$folder/.lock" </dev/null
}
