"""The folders of a library include each other one way, in the order that the manual gives."""

import pathlib
import re
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]


class Layers(unittest.TestCase):
    def test_a_folder_includes_only_those_before_it(self):
        manual = (ROOT / "docs" / "architecture.md").read_text()
        rows = re.findall(r"^\| `(\S+/src)` \| (.*) \|$", manual, re.MULTILINE)
        self.assertEqual(len(rows), 2)
        for source, listed in rows:
            top, order = ROOT / source, re.findall(r"`(\w+)`", listed)
            self.assertCountEqual(order, [one.name for one in top.iterdir() if one.is_dir()])
            for rank, folder in enumerate(order):
                for file in (top / folder).rglob("*.?pp"):
                    for name in re.findall(r'#include "(.*)"', file.read_text()):
                        included = (file.parent / name).resolve().relative_to(top).parts[0]
                        self.assertIn(included, order[:rank + 1], f"{file} includes {name}")
