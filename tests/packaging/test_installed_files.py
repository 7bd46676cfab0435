"""What `cmake --install` puts in place, staged in a temporary folder."""
import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

from project import BUILD, DCISCOPE, commands, options, output


class Installed(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.stage = Path(folder.name)
        # A component's manifest has a name of its own, so a real install's is left alone.
        output("cmake", "--install", BUILD, "--component", "Unspecified",
               env={**os.environ, "DESTDIR": folder.name})

    def find(self, pattern):
        (path,) = self.stage.rglob(pattern)
        return path

    def test_the_library_exports_the_public_api_and_nothing_else(self):
        headers = "".join(h.read_text() for h in self.find("include/dciscope").iterdir())
        declared = re.findall(r"^(?!static|typedef)\w[\w ]*[ *](dcs_\w+)\(", headers, re.MULTILINE)
        symbols = output("nm", "-D", "--defined-only", self.find("libdciscope.so"))
        self.assertIn("dcs_receiver_push", declared)
        self.assertCountEqual(re.findall(r" [^A] (\w+)", symbols), declared)

    def test_the_library_needs_nothing_of_the_edges(self):
        dynamic = output("readelf", "-d", self.find("libdciscope.so"))
        self.assertRegex(dynamic, r"libdciscope\.so\.\d")
        self.assertNotRegex(dynamic, "SoapySDR|zmq|jansson|microhttpd")

    def test_each_header_stands_alone_in_c_and_cxx(self):
        flags = output("pkg-config", "--cflags", self.find("dciscope.pc")).split()
        for header in self.find("include/dciscope").iterdir():
            for compiler in (["cc", "-xc", "-std=c11"], ["c++", "-xc++", "-std=c++11"]):
                output(*compiler, *flags, "-Wall", "-Wpedantic", "-Werror", "-fsyntax-only", "-",
                       input=f"#include <dciscope/{header.name}>\n")

    def test_the_man_page_holds_every_word_of_the_help(self):
        page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=500n",
                               self.find("dciscope.1")], capture_output=True, text=True)
        self.assertEqual((page.returncode, page.stderr), (0, ""))
        text = " ".join(page.stdout.split())
        for command in commands():
            words = output(DCISCOPE, command, "--help").split()[1:]
            self.assertIn(" ".join(words), text)

    def test_the_service_uses_options_that_live_has(self):
        unit = self.find("dciscope.service").read_text()
        settings = self.find("dciscope.env").read_text()
        start = shlex.split(re.search("^ExecStart=(.*)", unit, re.MULTILINE)[1])
        self.assertEqual(start[:2], ["dciscope", "live"])
        named = re.findall(r"--(?!now)[\w-]+", " ".join(start) + settings)
        self.assertIn("--earfcn", named)
        self.assertLessEqual(set(named), set(options("live")))


unittest.main()
