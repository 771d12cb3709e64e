#!/bin/sh
# Builds and links the wheel for macOS on ARM, lints it, and checks its imports. It runs nothing.
# It needs Rust's standard library for aarch64-apple-darwin, and llvm-nm: rustup's llvm-tools have it.

set -eu
cd "$(dirname "$0")/.."
target=aarch64-apple-darwin
tools=${CARGO_TARGET_DIR:-$PWD/target}/cross/macos
NM=$(find "$(rustc --print sysroot)/lib/rustlib" -name llvm-nm | head -n 1)
if [ ! -d "$(rustc --print target-libdir --target $target)" ] || [ -z "$NM" ]; then
    echo "This target needs: rustup target add $target; rustup component add llvm-tools" >&2
    exit 1
fi

# A probe of the C compiler leaves this behind.
trap "rm -f a.o" EXIT
rm -rf "$tools/wheel"
mkdir -p "$tools"
for tool in "cc -target aarch64-macos" ar ranlib; do
    printf '#!/bin/sh\nexec python -m ziglang %s "$@"\n' "$tool" >"$tools/${tool%% *}"
    chmod +x "$tools/${tool%% *}"
done
export CC="$tools/cc" AR="$tools/ar" RANLIB="$tools/ranlib" NM CC_FOR_BUILD=cc
export CARGO_TARGET_DIR="$tools/build" MATURIN_NO_MISSING_BUILD_BACKEND_WARNING=1
version=$(python -c 'import sysconfig; print(sysconfig.get_python_version())')
maturin build --quiet --release --zig --target $target --interpreter "python$version" \
    --features cross --out "$tools/wheel"
PYO3_CROSS_PYTHON_VERSION=$version cargo clippy --release --target $target --features cross -- -D warnings

# The link leaves every import to be looked up at load time, so it would not miss one.
python -m zipfile -e "$tools"/wheel/*.whl "$tools/wheel/files"
"$NM" --undefined-only "$tools"/wheel/files/fastfib/_core*.so | python -c '
import ctypes, pathlib, re, sys, ziglang

stubs = pathlib.Path(ziglang.__file__).parent.glob("lib/libc/darwin/libSystem*.tbd")
of_system = set(re.findall(r"[\w$]+", "".join(stub.read_text() for stub in stubs)))
names = sys.stdin.read().split()
of_python = {name for name in names if "Py" in name and hasattr(ctypes.pythonapi, name[1:])}
missing = set(names) - of_python - of_system
print(f"{len(names)} imports, {len(of_python)} from CPython. Missing: {sorted(missing)}")
sys.exit(bool(missing) or not of_python)
'
