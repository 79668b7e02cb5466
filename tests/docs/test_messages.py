"""The messages that the troubleshooting page quotes are the product's own."""

import re
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
SOURCES = "src", "solvers", "problems/language", "cli", "python/core", "python/de3"


def product_text():
    """All the source, with adjacent string literals joined."""
    paths = (p for name in SOURCES for p in (TOP / name).rglob("*") if p.suffix in (".c", ".py"))
    return re.sub(r'"\s+f?"', "", "\n".join(path.read_text("utf-8") for path in paths))


def quoted_messages(page):
    for table in re.findall(r"^\| message \|.*\n((?:\|.*\n)+)", page, re.MULTILINE):
        for row in table.splitlines():
            yield from re.findall(r"`([^`]+)`", row.split("|")[1])


class Messages(unittest.TestCase):
    def test_each_quoted_message_is_in_the_source(self):
        messages = list(quoted_messages((TOP / "docs/troubleshooting.md").read_text("utf-8")))
        self.assertIn("out of memory", messages)
        text = product_text()
        self.assertEqual([message for message in messages if message not in text], [])


if __name__ == "__main__":
    unittest.main()
