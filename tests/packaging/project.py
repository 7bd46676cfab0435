"""Where the project is, and what its --help says."""
import os
import re
import subprocess
from pathlib import Path

SOURCE = Path(os.environ["DCS_SOURCE"])
BUILD = Path(os.environ["DCS_BUILD"])
DCISCOPE = BUILD / "dciscope"


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def commands():
    table = output(DCISCOPE, "--help").split("Commands:\n")[1].split("\n\n")[0]
    return [line.split()[0] for line in table.splitlines()]


def options(command):
    return re.findall(r"^  (--[\w-]+)", output(DCISCOPE, command, "--help"), re.MULTILINE)
