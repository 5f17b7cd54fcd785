"""Projects outside the source tree, built against Dodona in each way that it offers."""

import os
import shutil
import subprocess
import unittest

from support import BUILD, ROOT, ProgramTest

NO_SOLVERS = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("Eigen3", "PkgConfig", "fmt", "yaml-cpp")]
FIND = "find_package(dodona 0.1 REQUIRED COMPONENTS dd)"


class Packaging(ProgramTest):
    def shell(self, *command, cwd=None):
        done = subprocess.run(list(map(str, command)), cwd=cwd or self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def consume(self, find, *options, source="embed/knapsack.cpp", library="dd"):
        """Builds examples/embed elsewhere, with `find` in place of its find_package, and runs it."""
        shutil.copy(ROOT / "examples" / source, self.folder / "knapsack.cpp")
        lists = (ROOT / "examples/embed/CMakeLists.txt").read_text()
        self.write("CMakeLists.txt", lists.replace(FIND, find).replace("dodona::dd", f"dodona::{library}"))
        self.shell("cmake", "-S", ".", "-B", "out", "-G", "Ninja", *options)
        self.shell("cmake", "--build", "out")
        return self.shell("out/knapsack")

    def test_the_installed_engine_needs_no_solver(self):
        self.shell("cmake", "--install", BUILD, "--prefix", "prefix")
        self.assertIn("16 packings", self.consume(FIND, f"-DCMAKE_PREFIX_PATH={self.folder}/prefix", *NO_SOLVERS))
        self.assertNotIn("Clp", self.shell("ldd", "out/knapsack"))
        headers = [path.read_text() for path in (self.folder / "prefix/include").rglob("*.hpp")]
        self.assertFalse([text for text in headers if any(f"<{name}" in text for name in ("Clp", "Cbc", "Coin", "Osi"))])

    def test_pkg_config_and_the_installed_examples_work_on_their_own(self):
        self.shell("cmake", "--install", BUILD, "--prefix", "prefix")
        [description] = (self.folder / "prefix").rglob("dodona.pc")
        flags = self.shell("pkg-config", "--cflags", "--libs", "dodona", "--with-path", description.parent.relative_to(self.folder))
        self.shell("c++", "-std=c++20", "-march=native", ROOT / "examples/programs/lines.cpp", *flags.split(), "-o", "lines")
        self.assertIn("7 cells", self.shell("./lines"))
        self.shell("cmake", "-S", "prefix/share/doc/dodona/examples", "-B", "out", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix")
        self.shell("cmake", "--build", "out", "--target", "queens")
        self.assertIn("92 ways", self.shell("out/queens"))

    def test_a_program_may_have_other_vector_flags_than_the_libraries(self):
        self.shell("cmake", "--install", BUILD, "--prefix", "prefix")
        self.assertIn("7 cells", self.consume("find_package(dodona 0.1 REQUIRED COMPONENTS arrangement)",
                                              f"-DCMAKE_PREFIX_PATH={self.folder}/prefix", "-DCMAKE_CXX_FLAGS=-march=native",
                                              source="programs/lines.cpp", library="arrangement"))

    def test_fast_math_from_a_parent_project_is_overridden(self):
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(parent CXX)\n"
                                     f'add_compile_options(-ffast-math)\nadd_subdirectory("{ROOT}" dodona)')
        self.shell("cmake", "-S", ".", "-B", "out", "-G", "Ninja")
        self.shell("ninja", "-C", "out", "dodona/reach/CMakeFiles/dodona_reach.dir/src/flow/flow.cpp.o")
        alone = subprocess.run(["c++", "-std=c++20", "-ffast-math", "-E", ROOT / "reach/src/numbers/tracked.hpp"], capture_output=True)
        self.assertIn(b"compile Dodona without it", alone.stderr)

    @unittest.skipIf("CONDA_PREFIX" in os.environ, "its libraries would not be Debian's")
    def test_the_debian_package_holds_the_program_and_every_component(self):
        self.shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", ".")
        [package] = self.folder.glob("dodona_*.deb")
        self.assertIn("coinor-libcbc-dev", self.shell("dpkg-deb", "--field", package, "Depends"))
        self.shell("dpkg-deb", "--extract", package, "root")
        self.assertIn("violated", self.shell("root/usr/bin/dodona", "characterize", ROOT / "examples/particle.yaml"))
        find = "find_package(dodona 0.1 REQUIRED COMPONENTS dd pb lp reach readers graphs problems arrangement star)"
        self.assertIn("9 of 10 words", self.consume(find, f"-DCMAKE_PREFIX_PATH={self.folder}/root/usr",
                                                    source="programs/particle.cpp", library="star"))

    def test_add_subdirectory_needs_no_solver(self):
        self.assertIn("16 packings", self.consume(f'add_subdirectory("{ROOT}" dodona)', *NO_SOLVERS))
        self.assertEqual([path.name for path in self.folder.rglob("*.o")], ["knapsack.cpp.o"])

    def test_fetch_content_works_as_the_guide_shows(self):
        guide = (ROOT / "docs/packaging.md").read_text()
        [sample] = [block for block in guide.split("```") if block.startswith("cmake\ninclude(FetchContent)")]
        self.assertIn("16 packings", self.consume(sample.removeprefix("cmake\n"), f"-DDODONA_URL={self.repository()}"))
