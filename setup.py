"""Builds the Python package, with the project's own CMake files."""

import re
import sys
from pathlib import Path

import pybind11
from skbuild import setup

[VERSION] = re.findall(r"project\(dodona VERSION (\S+)", (Path(__file__).parent / "CMakeLists.txt").read_text())

setup(
    name="dodona",
    version=VERSION,
    description="Every distinct way in which a linear or hybrid system violates a specification",
    python_requires=">=3.10",
    install_requires=["numpy"],
    packages=["dodona"],
    package_dir={"": "python"},
    package_data={"dodona": ["py.typed", "_core.pyi"]},
    cmake_install_dir="python/dodona",
    cmake_languages=["CXX"],
    cmake_args=["-DDODONA_BUILD_PYTHON=ON", "-DDODONA_BUILD_CLI=OFF", "-DDODONA_INSTALL=OFF", "-DCMAKE_UNITY_BUILD=ON",
                "-DCMAKE_UNITY_BUILD_BATCH_SIZE=20", f"-Dpybind11_DIR={pybind11.get_cmake_dir()}",
                f"-DPython3_EXECUTABLE={sys.executable}"],
)
