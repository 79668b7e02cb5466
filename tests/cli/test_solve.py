"""The rows, the summary and the JSON of de3 solve."""

import math
import os
import resource
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import BLOW_UP, DECAY, PROGRAM, TOP, ProgramTest, limited, rows, strict_json, times


class Solve(ProgramTest):
    def test_abel_is_good_to_twelve_digits_by_default(self):
        run = self.de3("solve", TOP / "problems/abel.de3")
        self.assertEqual(run.stdout.splitlines()[0], "t,u")
        self.assertEqual(times(run.stdout), [i / 20 for i in range(21)])
        for t, u in rows(run.stdout):
            exact = math.exp(math.pi * t) * math.erfc(math.sqrt(math.pi * t))
            self.assertAlmostEqual(u, exact, delta=1e-12)
        self.assertRegex(
            run.stderr,
            r"^class: .*\nerror: .* estimated, .* true.*\n"
            r"panels: \d+ DE3, \d+ Radau; \d+ nodes\ntime: .*s\n$",
        )

    def test_sources_agree(self):
        Path("-a.de3").write_text(DECAY)
        wanted = self.solve(DECAY).stdout
        self.assertEqual(self.de3("solve", "--", "-a.de3").stdout, wanted)
        self.assertEqual(self.de3("solve", "-", input=DECAY).stdout, wanted)
        lines = [word for line in DECAY.split(";") for word in ("-e", line)]
        self.assertEqual(self.de3("solve", *lines).stdout, wanted)

    def test_at_keeps_its_order_and_every_bit(self):
        wanted = [1, 0.1 + 0.2, 5e-324, 0, 1 / 3, 1, math.pi / 4]
        typed = ",".join(map(repr, wanted[:-1]))
        run = self.solve(DECAY, f"--at={typed}", "--at", "min(pi/4, 1)")
        self.assertEqual(times(run.stdout), wanted)
        for t, y in rows(run.stdout):
            self.assertAlmostEqual(y, math.exp(-t), delta=2e-10)

    def test_ends_are_exact(self):
        problem = "t in [0.1, 0.7]; y' = 1; y(0.1) = 0"
        for count in 2, 4, 8, 50:
            t = times(self.solve(problem, f"--points={count}").stdout)
            self.assertEqual((len(t), t[0], t[-1]), (count, 0.1, 0.7))
        self.assertEqual(times(self.solve(problem, "--points=1").stdout), [0.7])
        self.assertEqual(times(self.solve(problem, "--at=0.7000000000000001").stdout), [0.7])

    def test_logarithmic_times(self):
        run = self.solve(DECAY, "--log-from=1e-3", "--points=4")
        self.assertEqual(times(run.stdout), [1e-3, 1e-2, 1e-1, 1])

    def test_set_takes_the_last_value(self):
        run = self.solve(DECAY, "--set", "k=7", "--set", "k = 1/3", "--at=1", "--quiet")
        self.assertAlmostEqual(rows(run.stdout)[0][1], math.exp(-1 / 3), delta=2e-10)
        self.assertEqual(run.stderr, "")

    def test_json_matches_csv(self):
        words = ["θ in [0, 1]; α' = β; β' = -α; α(0) = 0; β(0) = 1", "--tol=1e-8", "--atol=1e-9"]
        result = strict_json(self.solve(*words, "--format=json").stdout)
        columns = [result["t"], *result["y"].values()]
        self.assertEqual([list(row) for row in zip(*columns)], rows(self.solve(*words).stdout))
        self.assertEqual((result["variable"], list(result["y"])), ("θ", ["α", "β"]))
        self.assertEqual((result["rtol"], result["atol"]), (1e-8, 1e-9))
        self.assertTrue(result["success"] and result["verified"])
        self.assertIsNone(result["true_error"])

    def test_json_without_finite_numbers(self):
        run = self.solve("t in [0, 1]; y' = sqrt(-1 - t); y(0) = 0", "--format=json", status=1)
        result = strict_json(run.stdout)
        self.assertEqual((result["success"], result["valid_until"]), (False, None))

    def test_true_error_is_measured(self):
        run = self.solve(DECAY + "; exact y = exp(-t) + t", "--format=json")
        wanted = 1 / (2 + math.exp(-1))
        self.assertAlmostEqual(strict_json(run.stdout)["true_error"], wanted, delta=1e-9)

    def test_rule_and_grid(self):
        long = "t in [0, 60]; y'' = -y; y(0) = 0; y'(0) = 1"
        self.assertIn(" 0 Radau", self.solve(long, "--rule=de3").stderr)
        self.assertIn("1 DE3, 0 Radau; 81 nodes", self.solve(DECAY, "--grid=0.08,40,40").stderr)

    def test_no_global_check_says_so(self):
        self.assertIn("unverified", self.solve(DECAY, "--no-global-check").stderr)
        self.assertNotIn("unverified", self.solve(DECAY).stderr)

    def test_failure_prints_the_rows_that_exist(self):
        run = self.solve(BLOW_UP, "--at=0.5,1.5,0.75", status=1)
        self.assertEqual(times(run.stdout), [0.5, 0.75])
        self.assertAlmostEqual(rows(run.stdout)[1][1], 4, delta=1e-8)
        self.assertIn("de3: not solved: ", run.stderr)

    def test_work_limit(self):
        run = self.solve(DECAY, "--max-panel-length=0.01", "--max-panels=20", status=1)
        self.assertIn("limit", run.stderr)

    @unittest.skipUnless(Path("/usr/share/i18n/locales/de_DE").exists(), "needs locales")
    def test_locale_changes_nothing(self):
        localedef = [shutil.which("localedef"), "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"]
        subprocess.run(localedef, check=True)
        german = {**os.environ, "LOCPATH": os.getcwd(), "LC_ALL": "de_DE"}
        self.assertEqual(subprocess.check_output(["locale", "decimal_point"], env=german), b",\n")
        words = [DECAY, "--set=k=0.5", "--at=0.25"]
        self.assertEqual(self.solve(*words, env=german).stdout, self.solve(*words).stdout)

    @unittest.skipIf(b"san_init" in PROGRAM.read_bytes(), "sanitizers reserve terabytes")
    def test_runs_under_a_cap_on_memory(self):
        run = self.solve(DECAY, preexec_fn=limited(resource.RLIMIT_AS, 300 << 20))
        self.assertEqual(len(rows(run.stdout)), 21)
        run = self.solve(DECAY, status=1, preexec_fn=limited(resource.RLIMIT_AS, 128 << 20))
        self.assertIn("out of memory", run.stderr)


if __name__ == "__main__":
    unittest.main()
