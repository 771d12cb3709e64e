"""maturin's build backend, except that a Linux wheel gets a manylinux tag.

Under pip, maturin tags a wheel plain `linux`, and no setting in pyproject.toml changes that.
"""

import os

import maturin
from maturin import *  # noqa: F403  (the other PEP 517 hooks)

os.environ.setdefault("MATURIN_NO_MISSING_BUILD_BACKEND_WARNING", "1")


def build_wheel(wheel_directory, config_settings=None, metadata_directory=None):
    arguments = maturin.get_maturin_pep517_args(config_settings)
    if not any(word.startswith(("--compatibility", "--manylinux")) for word in arguments):
        # Without a value, maturin audits the library and takes the oldest tag that fits.
        arguments = [*arguments, "--compatibility"]
    settings = {**(config_settings or {}), "maturin.build-args": arguments}
    return maturin.build_wheel(wheel_directory, settings, metadata_directory)
