"""Builds the module against this checkout's headers, which also give the version."""

# Neither build tool is sure to have type stubs.
# mypy: disable-error-code=import

import re
from pathlib import Path

from pybind11.setup_helpers import Pybind11Extension
from setuptools import setup

HERE = Path(__file__).resolve().parent
INCLUDE = HERE.parents[1] / "include"
VERSION = re.findall(
    r"#define GEPASE_VERSION_\w+ (\d+)", (INCLUDE / "gepase/version.hpp").read_text()
)

setup(
    version=".".join(VERSION),
    ext_modules=[
        Pybind11Extension(
            "gepase._core",
            ["src/module.cpp"],
            include_dirs=[str(INCLUDE)],
            depends=[str(path) for path in [*INCLUDE.rglob("*.hpp"), *HERE.glob("src/*.hpp")]],
            cxx_std=20,
            # The time goes into Python, so more optimisation would only lengthen the build.
            extra_compile_args=["-O1"],
        )
    ],
)
