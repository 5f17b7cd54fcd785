"""The Python package, built from a git URL into a wheel, and installed outside the checkout."""

import importlib.util
import os

import re
import subprocess
import sys

from support import ROOT, ProgramTest


class Wheel(ProgramTest):
    def test_the_installed_wheel_passes_its_tests_and_runs_the_manuals_samples(self):
        # Debian's packages are for Debian's interpreter, which need not be the first on the path.
        interpreter = sys.executable if importlib.util.find_spec("skbuild") else "/usr/bin/python3"

        def python(*arguments):
            # Without optimisation the build takes half as long, and the tests are small.
            environment = {**os.environ, "PYTHONPATH": str(self.folder / "site"),
                           "SKBUILD_CONFIGURE_OPTIONS": "-DCMAKE_CXX_FLAGS_RELEASE=-DNDEBUG"}
            done = subprocess.run([interpreter, "-B", *map(str, arguments)], cwd=self.folder, env=environment,
                                  capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

        python("-m", "pip", "wheel", "--no-build-isolation", "--no-deps", "--no-index", f"git+{self.repository()}")
        [wheel] = self.folder.glob("dodona-*.whl")
        python("-m", "pip", "install", "--no-deps", "--no-index", "--target", "site", wheel)
        self.assertLessEqual({"py.typed", "_core.pyi"}, {path.name for path in (self.folder / "site/dodona").iterdir()})
        python(ROOT / "tests/python/package_test.py")
        (self.folder / "examples").symlink_to(ROOT / "examples")
        for page in (ROOT / "README.md", ROOT / "docs/python.md"):
            python("-c", "".join(re.findall(r"^```python\n(.*?)^```$", page.read_text(), re.M | re.S)))
