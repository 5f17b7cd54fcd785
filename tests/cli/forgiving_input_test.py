"""A file gives the same result however it was saved or typed."""

import json
import os

from support import PARTICLE, PARTICLE_WORDS, ROOT, THERMOSTAT, ProgramTest

TEXT = PARTICLE.read_text().replace("Oscillating particle", "Partícula")
A = [[0.722468865032875, -0.523371053120237, 0], [0.785056579680355, 0.696300312376864, 0], [0, 0, 0.930530895811206]]
AS_DATA = {"name": "é 🙂", "time": "discrete", "steps": 15, "A": A, "B": [[0], [0.1], [0.1]], "input_set": [[-0.04, 0.04]],
           "initial": [[-0.1, 0.1], [-0.8, -0.4], [-1.07, -1]], "unsafe": "x2 >= 0.4"}


class ForgivingInput(ProgramTest):
    def test_encodings_and_line_ends(self):
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            with self.subTest(encoding=encoding):
                model = self.write("mon modèle.yaml", TEXT.replace("\n", "\r\n").encode(encoding))
                self.assertEqual(self.words(model), PARTICLE_WORDS)
                self.assertIn("\nModel: Partícula\n", self.dodona("characterize", model).stdout)

    def test_spellings(self):
        for old, new in [("discrete", "Discrete"), ("0.04", "4E-2"), ("-0.", "−0."), (">=", "≥"), (": ", ":\u00a0"),
                         ("y >= 0.4", "2y >= .8"), ("y >= 0.4", "“y >= 0.4”"), ("[0, 0.1, 0.1]", '"[0; 0.1; 0.1]"'),
                         ("steps: 15", "steps: '15'"), ("name:", "---\nname:")]:
            with self.subTest(new=new):
                self.assertIn(old, TEXT)
                self.assertEqual(self.words(self.write("m.yaml", TEXT.replace(old, new))), PARTICLE_WORDS)

    def test_json_with_tabs_or_without_spaces(self):
        for layout in (dict(indent="\t"), dict(separators=(",", ":"))):
            self.assertEqual(self.words(self.write("m.json", json.dumps(AS_DATA, **layout))), PARTICLE_WORDS)

    def test_a_matrix_from_a_european_spreadsheet_in_any_locale(self):
        (self.folder / "données").mkdir()
        rows = [";".join(str(value).replace(".", ",") for value in row) for row in A]
        self.write("données/matrice Ä.csv", "\r\n".join(["Modèle;;", "x;y;z", "", *rows, ";;"]).encode("cp1252"))
        self.write("données/m.json", json.dumps({**AS_DATA, "A": "matrice Ä.csv"}))
        for locale in ("C", "de_DE.UTF-8", "no such locale"):
            self.assertEqual(self.words("données/m.json", env={**os.environ, "LC_ALL": locale}), PARTICLE_WORDS)

    def test_spaceex_saved_on_windows(self):
        for suffix in ("xml", "cfg"):
            content = (ROOT / f"examples/spaceex/heater.{suffix}").read_text()
            self.write(f"h.{suffix}", content.replace("\n", "\r\n").encode("utf-16"))
        self.assertEqual(self.words("h.xml"), self.words(THERMOSTAT))
