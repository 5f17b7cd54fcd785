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

# Compilers and linters chase pointers through gigabytes, and are quicker on huge pages.
on_huge_pages=(env GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864)

# Installs those of the named packages that are missing. Standard output stays untouched.
install_packages() {
  command -v dpkg-query >/dev/null || return 0 # Elsewhere, CMake says what is missing.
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
    command -v sudo >/dev/null || { echo "There is no sudo: install them as root." >&2; return 1; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq </dev/null >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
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
      cmake -S "$root" --preset "$preset" --log-level=WARNING >/dev/null
    fi
    if [[ $(ninja -C "$folder" -n "$@") != *"no work to do"* ]]; then
      "${on_huge_pages[@]}" ninja -C "$folder" -j "$jobs" "$@" >&2
    fi
  ) 9>"$folder/.lock" </dev/null
}
