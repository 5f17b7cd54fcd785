"""Every command and code sample in the README and in docs/."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from support import BUILD, DODONA, ROOT, ProgramTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# The scripts that .ci/run calls, this test among them, the one whose targets the fuzz tests run, and what
# the wheel's test does. The Python package's tests run its samples.
RUN_ELSEWHERE = ("scripts/test", "scripts/lint", "scripts/fuzz", "scripts/builds", ".ci/run", "pip ")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.M | re.S)


def squeezed(text):
    return " ".join(text.split())


class Manual(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        for name in ("scripts", "bench"):
            (self.folder / name).symlink_to(ROOT / name)
        (self.folder / "build").symlink_to(BUILD)

    def shell(self, commands):
        path = f"{Path(DODONA).parent}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(["bash", "-euc", commands], cwd=self.folder, capture_output=True, text=True,
                              env={**os.environ, "PATH": path, "DODONA_QUICK": "1"})
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def check(self, language, body):
        if language == "sh":
            self.shell("\n".join(line for line in body.splitlines() if not line.startswith(RUN_ELSEWHERE)))
        elif language == "console":
            for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
                pattern = ".*".join(map(re.escape, squeezed(expected).split("...")))
                self.assertRegex(squeezed(self.shell(command)), f"^{pattern}$" if expected else "")
        elif language == "yaml":
            self.dodona("characterize", self.write("sample.yaml", body))
        elif language in ("cpp", "cmake") and "FetchContent" not in body:  # That one is in the packaging test.
            sources = [path for path in (ROOT / "examples").rglob("*") if path.suffix in (".cpp", ".txt")]
            self.assertTrue(any(squeezed(body) in squeezed(path.read_text()) for path in sources), "no example has this")
        else:
            self.assertIn(language, ("text", "cmake", "python"))

    def test_every_sample_works(self):
        for page in PAGES:
            for language, body in blocks(page):
                with self.subTest(page=page.name, sample=body[:70]):
                    self.check(language, body)

    def test_every_link_leads_somewhere_and_every_page_is_listed(self):
        for page in PAGES:
            prose = re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.M | re.S)
            for target in re.findall(r"\]\(([^)#]+)[^)]*\)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")
        for page in PAGES[1:]:
            self.assertIn(f"(docs/{page.name})", PAGES[0].read_text())

    def test_every_flag_is_documented(self):
        manual = "".join(page.read_text() for page in PAGES)
        for command in ("characterize", "explain", "sweep", "compare", "orders", "query", "solutions", "verify", "report", "convert"):
            for flag in set(re.findall(r"--[a-z-]+", self.dodona(command, "--help").stdout)):
                self.assertIn(flag, manual)
