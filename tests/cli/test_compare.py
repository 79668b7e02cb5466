"""de3 compare."""

import unittest

from harness import DECAY, ProgramTest, rows, strict_json

ARCSINE = "t in [-1, 1]; F(t) = int(1/(pi*sqrt(1 - s^2)), s)"
EXACT = "; exact F = asin(t)/pi + 1/2"


class Compare(ProgramTest):
    def compare(self, *words):
        return strict_json(self.de3("compare", *words, "--format=json").stdout)

    def errors(self, *words):
        return {(row["formula"], row["n"]): row["error"] for row in self.compare(*words)["rows"]}

    def test_errors_are_those_of_the_paper(self):
        """Example 1 of Okayama and Tanaka (2022), with their parameters."""
        errors = self.errors("-e", ARCSINE + EXACT, "-n", "9")
        wanted = [6.677e-04, 1.408e-03, 2.094e-03, 1.551e-06, 1.254e-04, 2.042e-04]
        for formula, error in zip(["SE1", "SE2", "SE3", "DE1", "DE2", "DE3"], wanted):
            self.assertAlmostEqual(errors[formula, 9] / error, 1, delta=0.01)

    def test_solve_stands_in_for_exact(self):
        known = self.errors("-e", ARCSINE + EXACT, "-n", "5,40")
        for key, error in self.errors("-e", ARCSINE, "-n", "5,40").items():
            self.assertAlmostEqual(error, known[key], delta=1e-12)

    def test_bare_integrand_in_any_variable(self):
        wanted = self.errors(
            "-e", "t in [0, pi]; F(t) = int(exp(s), s); exact F = expm1(t)", "-n=9"
        )
        for x in "stx":
            words = [f"--integrand=exp({x})", "--interval=0,pi", f"--exact=expm1({x})", "-n=9"]
            self.assertEqual(self.errors(*words), wanted)

    def test_exponents_are_estimated_unless_given(self):
        words = ["--integrand=x^-0.75*(1 - x)^-0.3", "--interval=0,1", "-n=5"]
        result = self.compare(*words)
        self.assertEqual((result["alpha"], result["beta"]), (0.25, 0.7))
        result = self.compare(*words, "--alpha=0.2", "--d=1", "--d-se=2")
        self.assertEqual((result["alpha"], result["d_se"], result["d_de"]), (0.2, 2, 1))

    def test_csv_has_the_formulas_side_by_side(self):
        table = self.de3("compare", "-e", ARCSINE + EXACT, "-n", "27,9").stdout
        self.assertRegex(table, "^n,SE1_error,.*,DE3_error,SE1_seconds,.*,DE3_seconds\n")
        fine, coarse = rows(table)
        self.assertEqual((fine[0], coarse[0]), (27, 9))
        self.assertAlmostEqual(fine[6] / 1.470e-10, 1, delta=0.01)  # as in the paper
        self.assertGreater(min(fine[7:]), 0)

    def test_mistakes(self):
        for words, message in [
            (["-e", DECAY], "one plain integral"),
            (["-e", ARCSINE, "--d=3"], "DE1"),
            (["-e", ARCSINE, "-n", "0"], "whole numbers"),
            (["-e", ARCSINE, "--interval=0,1"], "go with --integrand"),
            (["-e", ARCSINE, "--integrand=s"], "not both"),
            (["--integrand=s", "--interval=1,0"], "A below B"),
            (["--integrand=sqr(s)"], "sqrt"),
            (["--integrand=s", "--exact=log(t)"], "not finite"),
        ]:
            self.assert_refused(["compare", *words], message)

    def test_divergent_integral_has_no_reference(self):
        run = self.de3("compare", "--integrand=1/s", "--interval=0,1", status=1)
        self.assertIn("no reference", run.stderr)


if __name__ == "__main__":
    unittest.main()
