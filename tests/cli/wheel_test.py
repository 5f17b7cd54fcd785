"""The Python package, built from a git URL into a wheel, and installed outside the checkout."""

import os
import subprocess
import sys

from support import ROOT, ProgramTest


class Wheel(ProgramTest):
    def test_the_installed_wheel_passes_its_tests(self):
        def python(*arguments):
            # Without optimisation the build takes half as long, and the tests are small.
            environment = {**os.environ, "PYTHONPATH": str(self.folder / "site"),
                           "SKBUILD_CONFIGURE_OPTIONS": "-DCMAKE_CXX_FLAGS_RELEASE=-DNDEBUG"}
            done = subprocess.run([sys.executable, "-B", *map(str, arguments)], cwd=self.folder, env=environment,
                                  capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

        python("-m", "pip", "wheel", "--no-build-isolation", "--no-deps", "--no-index", f"git+{self.repository()}")
        [wheel] = self.folder.glob("dodona-*.whl")
        python("-m", "pip", "install", "--no-deps", "--no-index", "--target", "site", wheel)
        self.assertLessEqual({"py.typed", "_core.pyi"}, {path.name for path in (self.folder / "site/dodona").iterdir()})
        for name in ("package", "features", "engine"):
            python(ROOT / f"tests/python/{name}_test.py")
