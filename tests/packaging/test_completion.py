"""Bash completion, called as bash calls it."""
import unittest

from project import DCISCOPE, SOURCE, commands, options, output

CALL = """
source "$1"; shift
compopt() { echo "<files>"; }
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_dciscope "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
printf '%s\\n' "${COMPREPLY[@]}"
"""


def complete(*words):
    script = SOURCE / "packaging/completion.bash"
    return output("bash", "-c", CALL, "bash", script, DCISCOPE, *words).split()


class Completion(unittest.TestCase):
    def test_commands(self):
        self.assertEqual(complete(""), commands())
        self.assertEqual(complete("dec"), ["decode"])
        self.assertEqual(complete("help", "li"), ["live"])
        self.assertEqual(complete("--v"), ["--version"])

    def test_every_commands_options(self):
        for command in commands():
            self.assertEqual(complete(command, "--"), options(command) + ["--help"])
        self.assertEqual(complete("live", "--ear"), ["--earfcn"])

    def test_choices(self):
        self.assertLessEqual({"cf32", "cs16", "cs8", "cu8"},
                             set(complete("decode", "--format", "")))
        self.assertEqual(complete("decode", "--output", "=", "j"), ["jsonl"])
        self.assertIn("falcon", complete("decode", "--output", "="))
        self.assertEqual(complete("decode", "--epdcch", "o"), ["off"])

    def test_file_names_only_where_a_file_goes(self):
        self.assertEqual(complete("decode", ""), ["<files>"])
        self.assertEqual(complete("live", "--record", ""), ["<files>"])
        self.assertEqual(complete("decode", "--rate", ""), [])

    def test_unknown_words(self):
        self.assertEqual(complete("nonsense", "--"), [])
        self.assertEqual(complete("decode", "/[/", "--pci"), ["--pci"])


unittest.main()
