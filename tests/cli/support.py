"""What the tests of the program share."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DODONA_BUILD", ROOT / "build"))
DODONA = os.environ.get("DODONA", str(BUILD / "bin/dodona"))
PARTICLE = ROOT / "examples/particle.yaml"
THERMOSTAT = ROOT / "examples/thermostat.yaml"
STRESS = ROOT / "bench/models/stress"
PLANTS = ROOT / "bench/models/plants"

# From the paper's figure of the complete characterization of system 1.
PARTICLE_WORDS = ["00000", "00100", "01000", "01100", "01101", "11000", "11100", "11101", "11110", "11111"]


class ProgramTest(unittest.TestCase):
    """Each test runs the program in a folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="dodona é ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def repository(self):
        """The URL of a git repository with the project's files as they are now."""
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        copy = Path(folder.name) / "dodona"
        built = shutil.ignore_patterns(".git", "_skbuild", "build", "build-*")
        shutil.copytree(ROOT, copy, ignore=lambda where, names: built(where, names) if Path(where) == ROOT else [])
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in (["init", "-q", "-b", "main"], ["add", "."], [*identity, "commit", "-qm", "Copy"]):
            subprocess.run(["git", *command], cwd=copy, check=True)
        return copy.as_uri()

    def run_dodona(self, *arguments, **options):
        return subprocess.run([DODONA, *map(str, arguments)], capture_output=True, encoding="utf-8",
                              cwd=self.folder, timeout=600, **options)

    def dodona(self, *arguments, status=0, **options):
        done = self.run_dodona(*arguments, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def json(self, *arguments, **options):
        return json.loads(self.dodona(*arguments, "--json", **options).stdout)

    def words(self, model, *arguments, **options):
        result = self.json("characterize", model, "--words", *arguments, **options)
        return sorted(entry["word"] for entry in result["words"])

    def refused(self, *arguments):
        """The message of a run that exits 2 and prints no result."""
        done = self.dodona(*arguments, status=2)
        self.assertEqual(done.stdout, "")
        return done.stderr


def particle_word(execution, steps=(3, 4, 5, 12, 13)):
    """Simulates the particle as a user would."""
    x, y, _ = execution["initial"]
    heights = [y]
    for [u] in execution["inputs"]:
        x, y = 0.722468865032875 * x - 0.523371053120237 * y, 0.785056579680355 * x + 0.696300312376864 * y + 0.1 * u
        heights.append(y)
    return "".join("1" if heights[step] >= 0.4 else "0" for step in steps)
