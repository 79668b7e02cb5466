"""A reader that follows docs/packed-format.md alone finds the right values in the samples."""

import json
import math
import struct
import unittest
from pathlib import Path
from types import SimpleNamespace

HERE = Path(__file__).resolve().parent
EXPECTED = json.loads((HERE / "v1/expected.json").read_text())


def checksum(data):
    total = 14695981039346656037
    for byte in data:
        total = (total ^ byte) * 1099511628211 % 2**64
    return total


def version_and_body(data):
    if data[:16] == b"de3 0.1.0".ljust(16, b"\0"):
        assert data[16:24] == struct.pack("<Q", checksum(data[24:]))
        return 1, data[24:]
    assert data[:20] == struct.pack("<8sIQ", b"de3 pack", 2, len(data))
    assert data[-8:] == struct.pack("<Q", checksum(data[:-8]))
    return 2, data[20:-8]


def read(data):
    version, body = version_and_body(data)
    offset = 0

    def take(layout):
        nonlocal offset
        fields = struct.unpack_from(f"<{layout}", body, offset)
        offset += struct.calcsize(f"<{layout}")
        return fields

    def panel():
        p = SimpleNamespace(start=take("2d"), end=take("2d"))
        p.h, p.kind, p.m, p.left, _ = take("d4I")
        take(f"{2 * n}d")
        p.rows = [take(f"{p.m}d") for _ in range(n)]
        return p

    n, answer_panels, check_panels, status, *_ = take("3Q2I4d")
    counters = take(f"{12 if version == 1 else take('I')[0]}Q")
    message = take(f"{480 if version == 1 else take('I')[0]}s")[0].split(b"\0")[0].decode()
    take(f"{counters[3]}d")
    panels = [panel() for _ in range(answer_panels + check_panels)]
    assert offset == len(body)
    return version, status, message, panels[:answer_panels]


def radau_nodes(m):
    """By Newton's method, from the Chebyshev-Radau points."""
    nodes = [0]
    for k in reversed(range(m - 1)):
        u = math.cos(2 * math.pi * k / (2 * m - 3))
        for _ in range(10):
            before, p, slope_before, slope = 0, 1, 0, 0
            for j in range(m - 1):
                slope_before, slope = slope, slope_before + (2 * j + 1) * p
                before, p = p, ((2 * j + 1) * u * p - j * before) / (j + 1)
            u -= (p - before) / (slope - slope_before)
        nodes.append((1 + u) / 2)
    return nodes


def on_radau(panel, v, x):
    nodes = radau_nodes(panel.m)
    return sum(
        value * math.prod((x - other) / (node - other) for other in nodes if other != node)
        for value, node in zip(v, nodes)
    )


def on_de3(panel, v, x):
    steps = [(j - panel.left) * panel.h for j in range(panel.m)]
    nodes = [1 / (1 + math.exp(-math.pi * math.sinh(u))) for u in steps]
    z = panel.left + math.asinh(math.log(x / (1 - x)) / math.pi) / panel.h

    def line(x):
        return v[0] * (1 - x) / (1 - nodes[0]) + v[-1] * x / nodes[-1]

    def sinc(z):
        return math.sin(math.pi * z) / (math.pi * z) if z else 1

    return line(x) + sum((v[j] - line(nodes[j])) * sinc(z - j) for j in range(panel.m))


def values_at(panels, t):
    panel = [p for p in panels if t - p.start[0] - p.start[1] >= 0][-1]
    length = (panel.end[0] - panel.start[0]) + (panel.end[1] - panel.start[1])
    x = (t - panel.start[0] - panel.start[1]) / length
    return [{0: on_de3, 2: on_radau}[panel.kind](panel, row, x) for row in panel.rows]


class Format(unittest.TestCase):
    def test_the_samples_follow_the_page(self):
        paths = sorted(HERE.glob("v*/*.packed"))
        self.assertEqual({path.parent.name for path in paths}, {"v1", "v2"})
        for path in paths:
            with self.subTest(path):
                expected = EXPECTED[path.stem]
                version, status, message, panels = read(path.read_bytes())
                self.assertEqual(f"v{version}", path.parent.name)
                self.assertEqual((not status, message), (expected["success"], expected["message"]))
                for t, *column in zip(expected["t"], *expected["y"]):
                    found = values_at(panels, -t if path.stem == "backward" else t)
                    self.assertEqual(len(found), len(column))
                    for value, stored in zip(found, column):
                        self.assertAlmostEqual(value, stored, delta=1e-13)


if __name__ == "__main__":
    unittest.main()
