# shellcheck shell=bash disable=SC2154
# Cross-builds with Zig, for the scripts that have sourced common.sh.

# By the names that deken gives them.
declare -A zig_targets=(
  [Darwin-arm64]=aarch64-macos.11.0
  [Darwin-amd64]=x86_64-macos.10.15
  [Windows-amd64]=x86_64-windows-gnu
  [Linux-amd64]=x86_64-linux-gnu.2.28
  [Linux-arm64]=aarch64-linux-gnu.2.28
  [Linux-armv7]=arm-linux-gnueabihf.2.28
)

need_zig() {
  ZIG=$(command -v "${ZIG:-zig}") || fail "Zig was not found: put zig on the path, or name it with ZIG="
  ZIG=$(realpath "$ZIG")
  export ZIG
  need "${to_build[@]}" llvm lld-19
}

# pd.dll exports the same names as this machine's Pd, so its import library can be made here.
import_library() {
  nm -D --defined-only "$(command -v pd)" |
    awk 'BEGIN { print "EXPORTS" } $3 !~ /^_|@/ { print $3, ($2 == "T" ? "" : "DATA") }' >"$1/pd.def"
  llvm-dlltool -m i386:x86-64 -D "$2" -d "$1/pd.def" -l "$1/libpd.a"
}

# cross_build PLATFORM FLOATSIZE TARGET [CMAKE OPTION...], into build-cross/PLATFORM-FLOATSIZE
cross_build() {
  local folder=$root/build-cross/$1-$2 target=$3
  local options=(-DCMAKE_TOOLCHAIN_FILE="$root/cmake/Zig.cmake" -DZIG_TARGET="${zig_targets[$1]}"
    -DORRERY_FLOATSIZE="$2" -DPD_INCLUDE_DIR=/usr/include/pd)
  if [[ $1 == Windows-* ]]; then
    mkdir -p "$folder"
    [[ -f $folder/libpd.a ]] || import_library "$folder" "pd${2%32}.dll"
    options+=(-DPD_LIBRARY="$folder/libpd.a")
  fi
  shift 3
  build "$folder" "$target" "${options[@]}" "$@"
}
