"""Builds the Python package, with the project's own CMake files."""

import re
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import pybind11
from skbuild import setup

[VERSION] = re.findall(r"project\(dodona VERSION (\S+)", (Path(__file__).parent / "CMakeLists.txt").read_text())

# NumPy 2 changed its C interface, and pybind11 has followed from 2.12 on.
KNOWS_NUMPY_2 = tuple(pybind11.version_info[:2]) >= (2, 12)
if not KNOWS_NUMPY_2 and find_spec("numpy") and not version("numpy").startswith("1."):
    sys.exit(f"NumPy {version('numpy')} needs pybind11 2.12 or later, and this is {pybind11.__version__}")

setup(
    name="dodona",
    version=VERSION,
    description="Every distinct way in which a linear or hybrid system violates a specification",
    python_requires=">=3.10",
    install_requires=["numpy" if KNOWS_NUMPY_2 else "numpy<2"],
    extras_require={"plot": ["matplotlib"], "cluster": ["distributed"]},
    packages=["dodona"],
    package_dir={"": "python"},
    package_data={"dodona": ["py.typed", "_core.pyi"]},
    cmake_install_dir="python/dodona",
    cmake_languages=["CXX"],
    cmake_args=["-DDODONA_BUILD_PYTHON=ON", "-DDODONA_BUILD_CLI=OFF", "-DDODONA_INSTALL=OFF", "-DCMAKE_UNITY_BUILD=ON",
                "-DCMAKE_UNITY_BUILD_BATCH_SIZE=20", f"-Dpybind11_DIR={pybind11.get_cmake_dir()}",
                f"-DPython3_EXECUTABLE={sys.executable}"],
)
