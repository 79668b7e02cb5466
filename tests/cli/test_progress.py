"""The progress bar and Ctrl-C."""

import math
import os
import pty
import signal
import subprocess
import unittest

from harness import PROGRAM, ProgramTest, rows

# A hundred million periods: it runs until it is stopped.
ENDLESS = "t in [0, 6e8]; y'' = -y; y(0) = 0; y'(0) = 1"


class Progress(ProgramTest):
    def test_ctrl_c_after_the_bar_prints_what_there_is(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        with subprocess.Popen(
            [PROGRAM, "solve", "-e", ENDLESS, "--at=1,6e8", "--max-panels=1e9"],
            stdout=subprocess.PIPE,
            stderr=terminal,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            os.close(terminal)
            self.assertRegex(os.read(screen, 1000), rb"^\rpass \d \[")
            process.send_signal(signal.SIGINT)
            printed = rows(process.communicate()[0])
        self.assertEqual(process.returncode, 1)
        self.assertEqual(len(printed), 1)
        self.assertAlmostEqual(printed[0][1], math.sin(1), delta=1e-8)


if __name__ == "__main__":
    unittest.main()
