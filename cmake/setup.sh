# shellcheck shell=bash disable=SC2034
# What the `run` scripts share: installing packages and building. All output goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=${GEPASE_BUILD_DIR:-$root/build/run}

test_groups=(library builds packaging manual tutorials python grid lattice arm push mpi footsteps)

base_packages=(g++ cmake ninja-build)
example_packages=(libcli11-dev nlohmann-json3-dev libyaml-dev)
grid_packages=("${example_packages[@]}" pkg-config libgraphicsmagick++1-dev)
lattice_packages=("${grid_packages[@]}" libompl-dev libeigen3-dev)
arm_packages=("${example_packages[@]}" libeigen3-dev libtinyxml2-dev libnlopt-dev
  libccd-dev libassimp-dev liboctomap-dev)
push_packages=("${example_packages[@]}" libmujoco-dev)
mpi_packages=("${push_packages[@]}" libopenmpi-dev openmpi-bin)
opencl_packages=(pocl-opencl-icd ocl-icd-opencl-dev opencl-clhpp-headers)
ompl_packages=(libompl-dev libeigen3-dev)
python_packages=(python3-dev python3-numpy pybind11-dev)
python_test_packages=("${python_packages[@]}" git python3-pytest python3-pip python3-venv
  python3-setuptools python3-wheel python3-pybind11)
builds_packages=(libeigen3-dev libx11-dev)
packaging_packages=(git make pkg-config colcon python3-colcon-cmake python3-colcon-ros
  python3-colcon-recursive-crawl ament-cmake)
benchmark_packages=(libbenchmark-dev libboost-graph-dev)
arm_benchmark_packages=(libompl-dev libfcl-dev)
# g++ brings its sanitizers' runtimes.
ci_packages=(clang-format clang-tidy-22 shellcheck mypy g++-11 clang-16 libc++-16-dev
  libc++abi-16-dev)

# Installs those of the given Debian packages that are missing.
need_packages() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "gepase: this system has no apt. Make sure that it has its own versions of: $*" >&2
    return
  fi
  local installed
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in $(printf '%s\n' "$@" | sort -u); do
    grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  echo "gepase: installing the Debian packages ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  # One broken source fails the update, and the install may well work all the same.
  "${as_root[@]}" apt-get update -qq >&2 || true
  if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null; then
    echo "gepase: that failed. As root, run: apt-get install ${missing[*]}" >&2
    exit 2
  fi
  rm -f "$build_dir"/.configured-*
}

# need_test_packages GROUP...
need_test_packages() {
  local group packages=("${base_packages[@]}" catch2)
  for group; do
    case $group in
      library | manual) ;;
      builds) packages+=("${builds_packages[@]}") ;;
      packaging) packages+=("${packaging_packages[@]}") ;;
      tutorials) packages+=("${opencl_packages[@]}" "${ompl_packages[@]}" "${python_packages[@]}") ;;
      python) packages+=("${python_test_packages[@]}") ;;
      grid) packages+=("${grid_packages[@]}") ;;
      lattice) packages+=("${lattice_packages[@]}") ;;
      arm) packages+=("${arm_packages[@]}" liburdfdom-dev) ;;
      push) packages+=("${push_packages[@]}") ;;
      mpi) packages+=("${mpi_packages[@]}") ;;
      footsteps) packages+=("${example_packages[@]}") ;;
      *)
        echo "gepase: no group of tests is called '$group'; there are: ${test_groups[*]}" >&2
        exit 2
        ;;
    esac
  done
  need_packages "${packages[@]}"
}

# build NAME TARGET... [-- CMAKE_OPTION...]
# Brings the targets up to date. CMake looks for packages again the first time that it sees NAME.
build() {
  local stamp=$build_dir/.configured-$1 targets=() generator=()
  shift
  while (($#)) && [[ $1 != -- ]]; do
    targets+=("$1")
    shift
  done
  (($# == 0)) || shift
  mkdir -p "$build_dir"
  (
    # Two runs at once take turns.
    if command -v flock >/dev/null; then flock 9; fi
    if [[ ! -e $stamp ]]; then
      if [[ ! -e $build_dir/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
      fi
      cmake -S "$root" -B "$build_dir" ${generator[@]+"${generator[@]}"} --log-level=WARNING "$@" ||
        exit
    fi
    cmake --build "$build_dir" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "${targets[@]}" |
      { grep --line-buffered -vE '^ninja: no work to do|Re-checking globbed' || true; } || exit
    touch "$stamp"
  ) 9>"$build_dir/.lock" >&2 </dev/null || {
    echo "gepase: the build failed" >&2
    exit 2
  }
}
