"""The headers and the shared library keep all that interface_0_1.h declares.

usage: test_interface.py SHARED_LIBRARY COMPILER [COMPILER FLAGS...]
"""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
FROZEN = (HERE / "interface_0_1.h").read_text()
SHARED, *COMPILER = sys.argv[1:]


def layout_facts():
    """C expressions: each constant, the size of each type, the place and size of each member."""
    yield from sorted(set(re.findall(r"\b(DE3_\w+) [=\d]", FROZEN)))
    for kind, name, body in re.findall(r"typedef (struct|enum) (\w+) \{(.*?)\}", FROZEN, re.DOTALL):
        yield f"sizeof({name})"
        yield f"_Alignof({name})"
        # The reserved array is not matched: new members may take their room from it.
        for member in re.findall(r"(\w+)[,;]", body) if kind == "struct" else ():
            yield f"offsetof({name}, {member})"
            yield f"sizeof((({name} *)0)->{member})"


def output_of(header, declarations, statements):
    source = f"#include <{header}>\n#include <stdio.h>\n{declarations}\n"
    source += f"int main(void) {{\n{statements}\n}}\n"
    includes = [f"-I{HERE}", f"-I{HERE.parents[1] / 'include'}"]
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/program"
        command = [*COMPILER, "-std=c11", *includes, "-xc", "-", "-o", program]
        subprocess.run(command, input=source, text=True, check=True)
        return subprocess.check_output([program], text=True).splitlines()


class Interface(unittest.TestCase):
    def test_constants_and_layouts_are_the_same(self):
        facts = list(layout_facts())
        for fact in "DE3_CALLBACK_STOP", "DE3_MAX_ORDER", "offsetof(de3_vide, terms)":
            self.assertIn(fact, facts)
        prints = "\n".join(f'printf("{fact} %lld\\n", (long long){fact});' for fact in facts)
        self.assertEqual(
            output_of("de3/de3.h", "", prints), output_of("interface_0_1.h", "", prints)
        )

    def test_functions_and_callbacks_have_the_same_types(self):
        """C allows a second declaration only if it agrees with the first."""
        declarations = re.findall(r"^\w[^;{}]*\);", FROZEN, re.MULTILINE)
        self.assertEqual(len(declarations), FROZEN.count(");"))
        self.assertEqual(output_of("de3/de3.h", "\n".join(declarations), 'puts("ok");'), ["ok"])

    def test_every_function_is_exported_under_the_same_soname(self):
        functions = set(re.findall(r"\b(de3_\w+)\(", FROZEN))
        self.assertIn("de3_solution_unpack", functions)
        exported = subprocess.check_output(["nm", "--dynamic", "--defined-only", SHARED], text=True)
        self.assertEqual(functions - set(exported.split()), set())
        dynamic = subprocess.check_output(["readelf", "-d", SHARED], text=True)
        self.assertRegex(dynamic, r"SONAME.*\[libde3\.so\.0\]")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
