"""scripts/install-packages, against stand-ins for dpkg-query, apt-get and sudo."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from project import SOURCE

LIST = "# a comment\ncmake\n\nlibvolk-dev | libvolk2-dev # renamed\nnpm\n"


class InstallPackages(unittest.TestCase):
    def install(self, status, lists=("some",), apt="true"):
        """The script's exit status, and the calls of apt-get that it made."""
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "packages").mkdir()
            (folder / "packages/some.txt").write_text(LIST)
            (folder / "calls").touch()
            for tool, body in {"dpkg-query": f"echo '{status}'", "sudo": '"$@"',
                               "apt-get": f'echo "$*" >>{name}/calls; {apt}'}.items():
                (folder / tool).write_text(f"#!/bin/sh\n{body}\n")
                (folder / tool).chmod(0o755)
            script = shutil.copy(SOURCE / "scripts/install-packages", folder)
            done = subprocess.run(["bash", script, *lists], capture_output=True,
                                  env={"PATH": f"{name}:{os.environ['PATH']}"})
            return done.returncode, (folder / "calls").read_text().splitlines()

    def test_apt_does_not_run_when_all_is_there(self):
        status = "ii  cmake\nhi  libvolk2-dev\nii  nodejs nodejs-dev (= 20), npm"
        self.assertEqual(self.install(status), (0, []))

    def test_only_what_is_missing_is_asked_for(self):
        status, (update, install) = self.install("ii  cmake\nrc  npm\nii  libvolk-dev-doc")
        self.assertEqual(status, 0)
        self.assertRegex(update, " update$")
        self.assertRegex(install, r"-recommends libvolk-dev \| libvolk2-dev, npm$")

    def test_a_failed_update_is_passed_over_but_a_failed_install_is_not(self):
        self.assertEqual(self.install("ii  a", apt='case "$*" in *update) exit 100; esac')[0], 0)
        self.assertEqual(self.install("ii  a", apt="exit 100")[0], 100)

    def test_an_unknown_list_is_refused(self):
        self.assertEqual(self.install("ii  a", lists=("some", "other")), (2, []))


unittest.main()
