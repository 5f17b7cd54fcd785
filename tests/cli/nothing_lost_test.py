"""No file is overwritten by mistake, and a signal keeps what was found."""

import json
import os
import pty
import shutil
import signal
import subprocess

from limits_test import ENDLESS
from support import DODONA, PARTICLE, ROOT, ProgramTest


class NothingLost(ProgramTest):
    def test_an_output_replaces_no_file_that_the_model_reads(self):
        shutil.copytree(ROOT / "examples/spaceex", self.folder, dirs_exist_ok=True)
        matrix = self.write("a.csv", "0.5\n")
        self.write("m.yaml", "{time: discrete, steps: 1, A: a.csv, initial: [[0, 1]], unsafe: x1 >= 2}")
        self.assertIn("would be overwritten", self.refused("characterize", "heater.xml", "-o", "heater.cfg"))
        self.assertIn("would be overwritten", self.refused("convert", "m.yaml", "-o", "./a.csv"))
        self.assertEqual(matrix.read_text(), "0.5\n")

    def test_standard_output_is_appended_to(self):
        log = self.write("log", "earlier\n")
        with log.open("a") as out:
            subprocess.run([DODONA, "characterize", PARTICLE, "--dot", "/dev/stdout"], stdout=out, check=True)
        self.assertRegex(log.read_text(), r"(?s)^earlier\ndigraph.*Verdict")

    def test_a_dangling_link_is_written_through(self):
        (self.folder / "link").symlink_to("target.dot")
        self.dodona("characterize", PARTICLE, "--dot", "link")
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertIn("digraph", (self.folder / "target.dot").read_text())

    def test_sigterm_keeps_the_words_and_an_ignored_sigint_stays_ignored(self):
        terminal, its_end = pty.openpty()
        self.addCleanup(os.close, terminal)
        with subprocess.Popen([DODONA, *ENDLESS, "--json"], stdout=subprocess.PIPE, stderr=its_end,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN)) as process:
            os.close(its_end)
            for sent in (signal.SIGINT, signal.SIGTERM):
                shown = b""
                while shown.count(b"nodes") < 3:  # So it goes on after the first.
                    shown += os.read(terminal, 1000)
                process.send_signal(sent)
            process.send_signal(signal.SIGTERM)  # As timeout does.
            self.assertEqual(json.loads(process.communicate(timeout=600)[0])["verdict"], "violated")
        self.assertEqual(process.returncode, 143)
