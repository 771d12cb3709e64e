"""The type stubs agree with the native module."""

import subprocess
import sys


def test_stubtest(tmp_path):
    (tmp_path / "allowed").write_text("fastfib._core.__all__")  # pyo3 adds it
    command = [sys.executable, "-m", "mypy.stubtest", "fastfib._core", "--allowlist", "allowed"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
