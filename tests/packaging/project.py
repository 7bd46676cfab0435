"""Where the project is, and what its --help says."""
import os
import re
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
DCISCOPE = Path(os.environ["DCISCOPE"])
BUILD = DCISCOPE.parent


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def commands():
    table = output(DCISCOPE, "--help").split("Commands:\n")[1].split("\n\n")[0]
    return [line.split()[0] for line in table.splitlines()]


def options(command):
    return re.findall(r"^  (--[\w-]+)", output(DCISCOPE, command, "--help"), re.MULTILINE)
