"""Of two functions with one name in static libraries, the linker takes either without a word."""
import unittest
from collections import defaultdict

from project import BUILD, output

LIBRARIES = ["dsp", "decoder", "sim", "plugin", "apps"]


class Symbols(unittest.TestCase):
    def test_no_global_is_defined_twice(self):
        archives = [f"{name}/libdcs_{name}.a" for name in LIBRARIES]
        places = defaultdict(list)
        for line in output("nm", "-APg", "--defined-only", *archives, cwd=BUILD).splitlines():
            place, symbol, kind = line.split()[:3]
            if kind not in "WV":  # the compiler's own weak copies
                places[symbol].append(place)
        self.assertIn("dcs_receiver_push", places)
        self.assertEqual({symbol: p for symbol, p in places.items() if len(p) > 1}, {})


unittest.main()
