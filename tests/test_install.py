"""A wheel, an sdist and a git URL each install into a clean environment, and work there."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import oracles

venv = pytest.importorskip("venv", reason="an embedded Python has none")
pytestmark = pytest.mark.install

CHECKOUT = Path(__file__).parents[1]
# Nothing may lead the new environments back to the checkout or to its build.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("PYTHON", "FASTFIB_", "VIRTUAL_ENV", "CARGO_TARGET_DIR"))
}


def run(*command, cwd, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT | variables, capture_output=True, text=True, timeout=1800
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def new_environment(folder):
    venv.create(folder / "venv", with_pip=True)
    return folder / "venv" / "bin"


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """A folder with an sdist of the working tree, and a wheel that is built from it."""
    folder = tmp_path_factory.mktemp("build")
    python = new_environment(folder) / "python"
    run(python, "-m", "pip", "install", "build", cwd=folder)
    run(python, "-m", "build", "--outdir", "dist", CHECKOUT, cwd=folder)
    return folder / "dist"


def install_and_use(requirement, folder, **variables):
    commands = new_environment(folder)
    python = commands / "python"
    run(python, "-m", "pip", "install", "--no-cache-dir", requirement, cwd=folder, **variables)

    job = "import fastfib; print(fastfib.__file__); print(hex(fastfib.fib(-10**6, progress=True)))"
    location, value = run(python, "-c", job, cwd=folder).stdout.splitlines()
    assert Path(location).resolve().is_relative_to(folder.resolve())
    assert int(value, 16) == oracles.fib(-(10**6))
    printed = run(commands / "fastfib", "-10**6", cwd=folder).stdout
    assert printed.strip() == oracles.decimal(oracles.fib(-(10**6)))
    quiet = run(python, "-W", "error", "-c", "import fastfib", cwd=folder)
    assert quiet.stdout + quiet.stderr == ""


def test_what_the_wheel_holds(dist):
    [wheel] = dist.glob("*.whl")
    assert ("manylinux" if sys.platform == "linux" else "macosx") in wheel.name
    with zipfile.ZipFile(wheel) as archive:
        names = {re.sub(r"^fastfib-.*\.dist-info/", "", name) for name in archive.namelist()}
    assert names >= {
        "fastfib/_core.pyi",
        "fastfib/py.typed",
        "licenses/COPYING",
        "licenses/COPYING.LESSER",
        "licenses/THIRD-PARTY-NOTICES.md",
    }
    assert len([name for name in names if name.endswith(".so")]) == 1
    assert [name for name in names if name.endswith(".pyc")] == []


def test_the_wheel(dist, tmp_path):
    [wheel] = dist.glob("*.whl")
    install_and_use(wheel, tmp_path)


def test_the_sdist_without_a_system_m4_or_a_cached_gmp(dist, tmp_path):
    [sdist] = dist.glob("*.tar.gz")
    # This hides the system's m4. pip puts the build's own tools before it on PATH.
    broken_m4 = tmp_path / "hiding" / "m4"
    broken_m4.parent.mkdir()
    broken_m4.write_text("#!/bin/sh\nexit 127\n")
    broken_m4.chmod(0o755)
    path = f"{broken_m4.parent}{os.pathsep}{os.environ['PATH']}"
    install_and_use(sdist, tmp_path, PATH=path, GMP_MPFR_SYS_CACHE="_")


@pytest.mark.skipif(not (CHECKOUT / ".git").exists(), reason="not a git checkout")
def test_a_git_url(tmp_path):
    """This installs the last commit, not the working tree."""
    install_and_use(f"git+{CHECKOUT.as_uri()}", tmp_path)


def test_a_folder_whose_name_would_break_gmps_configure(tmp_path):
    copy = tmp_path / "My Code & Notes #1, it's $5"
    shutil.copytree(CHECKOUT, copy, ignore=shutil.ignore_patterns(".*", "target"))
    variables = {"GMP_MPFR_SYS_CACHE": "_", "XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert "208,988 digits" in run("make", "run", cwd=copy, **variables).stdout
    install_and_use(copy, tmp_path, **variables)
