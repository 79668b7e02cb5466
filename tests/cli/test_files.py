"""-o, and writes that fail."""

import os
import resource
import unittest
from pathlib import Path

from harness import BLOW_UP, DECAY, ProgramTest, limited, rows, strict_json


class Files(ProgramTest):
    def setUp(self):
        super().setUp()
        self.file = Path("out.csv")
        self.file.write_text("precious")

    def assert_kept(self, *others):
        self.assertEqual(self.file.read_text(), "precious")
        self.assertEqual(sorted(os.listdir()), sorted(["out.csv", *others]))

    def test_success_replaces_the_file_and_keeps_its_mode_and_links(self):
        self.file.chmod(0o640)
        Path("link").symlink_to(self.file)
        self.assertEqual(self.solve(DECAY, "-o", "link").stdout, "")
        self.assertEqual(self.file.read_text(), self.solve(DECAY).stdout)
        self.assertEqual(self.file.stat().st_mode & 0o777, 0o640)
        self.assertTrue(Path("link").is_symlink())

    def test_new_file_follows_the_umask_and_its_extension(self):
        self.solve(DECAY, "-o", "new.json", umask=0o027)
        self.assertTrue(strict_json(Path("new.json").read_text())["success"])
        self.assertEqual(Path("new.json").stat().st_mode & 0o777, 0o640)

    def test_wrong_input_keeps_the_file(self):
        self.solve("y = ", "-o", self.file, status=2)
        self.assert_kept()

    def test_failed_solve_keeps_the_file_and_saves_its_rows(self):
        run = self.solve(BLOW_UP, "--at=0.5,2", "-o", self.file, status=1)
        self.assert_kept("out.csv.partial")
        self.assertIn("out.csv.partial", run.stderr)
        self.assertEqual(len(rows(Path("out.csv.partial").read_text())), 1)

    def test_failed_write_keeps_the_file(self):
        cap = limited(resource.RLIMIT_FSIZE, 100)
        run = self.solve(DECAY, "-o", self.file, status=3, preexec_fn=cap)
        self.assertIn("cannot write", run.stderr)
        self.assert_kept()

    def test_failed_write_to_standard_output(self):
        for words in ["solve", "-e", DECAY], ["--help"]:
            with open("log", "w") as log:
                cap = limited(resource.RLIMIT_FSIZE, 100)
                run = self.de3(*words, status=3, stdout=log, preexec_fn=cap)
            self.assertEqual(run.stderr.count("cannot write standard output"), 1)

    def test_unwritable_path_is_told_before_the_solve(self):
        for path in "absent/out.csv", ".", "out.csv/below":
            run = self.solve(DECAY, "-o", path, status=3)
            self.assertRegex(run.stderr, "^de3: cannot write .*\n$")

    def test_problem_is_never_overwritten(self):
        self.assert_refused(["solve", "out.csv", "-o", "./out.csv"], "overwrite the problem")
        self.assert_refused(["solve", "-e", DECAY, "-o", "a.svg", "--plot", "a.svg"], "same file")
        self.assert_kept()

    def test_pipe_is_written_not_replaced(self):
        os.mkfifo("pipe")
        with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
            self.solve(DECAY, "-o", "pipe")
            self.assertEqual(len(rows(pipe.read())), 21)


if __name__ == "__main__":
    unittest.main()
