"""The engine's folders and structs stay small, and its files form no cycle."""

import re
import unittest
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ENGINE = Path(__file__).resolve().parents[2] / "solvers/engine"
MOST_FILES, MOST_MEMBERS = 30, 25
SOURCES = {
    path.relative_to(ENGINE).as_posix(): re.sub(
        r"/\*.*?\*/", "", path.read_text("utf-8"), flags=re.S
    )
    for path in ENGINE.rglob("*.[ch]")
}


def members(body):
    """Counts declarators, without the parameters of function pointers."""
    return len(re.findall("[,;]", re.sub(r"\([^()]*\)", "", body)))


def uses(sources):
    """For each file, the headers that it includes and the files that define what it names."""
    definition = re.compile(r"^(?!static)\w[^;{}()=]*\b(de3i_\w+)(?:\([^;{}]*\) \{| =)", re.M)
    owner = {symbol: name for name, text in sources.items() for symbol in definition.findall(text)}
    graph = {}
    for name, text in sources.items():
        named = re.findall(r"de3i_\w+", text) if name.endswith(".c") else []
        graph[name] = {owner[symbol] for symbol in named if symbol in owner} - {name}
        graph[name] |= set(re.findall(r'#include "solvers/engine/([^"]+)"', text))
    return graph


class EngineShape(unittest.TestCase):
    def test_every_file_is_in_a_small_folder(self):
        folders = [name.rpartition("/")[0] for name in SOURCES]
        self.assertNotIn("", folders)
        self.assertLessEqual(max(map(folders.count, folders)), MOST_FILES)

    def test_no_struct_is_large(self):
        structs = re.findall(r"struct (\w+) \{(.*?)^\}", "".join(SOURCES.values()), re.S | re.M)
        self.assertIn("pass", dict(structs))
        self.assertEqual(members("int a, *b; void (*f)(int x, int y);"), 3)
        self.assertEqual([name for name, body in structs if members(body) > MOST_MEMBERS], [])

    def test_files_form_no_cycle(self):
        graph = uses(SOURCES)
        self.assertIn("march/pass.c", graph["march/march.c"])
        TopologicalSorter(graph).prepare()

    def test_a_cycle_of_calls_is_noticed(self):
        pair = {"a.c": "int de3i_a(void) { de3i_b(); }", "b.c": "int de3i_b(void) { de3i_a(); }"}
        self.assertRaises(CycleError, TopologicalSorter(uses(pair)).prepare)

    def test_only_the_terms_know_their_kinds(self):
        kinds = re.compile(r"DE3_KERNEL_|DE3_MEMORY_FREDHOLM|de3i_\w+_term\b")
        knowing = {name.partition("/")[0] for name, text in SOURCES.items() if kinds.search(text)}
        self.assertEqual(knowing, {"memory", "problem"})


if __name__ == "__main__":
    unittest.main()
