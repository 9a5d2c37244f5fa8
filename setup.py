"""Feed the dependencies in settings.ini to setuptools."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import setup

EXTRA_SUFFIX = "_requirements"

settings = ConfigParser(interpolation=None)
settings.read_string(Path(__file__).with_name("settings.ini").read_text(encoding="utf-8"))
lists = {key: lines.strip().splitlines() for key, lines in settings["DEFAULT"].items()}

setup(
    install_requires=lists["requirements"],
    extras_require={
        key.removesuffix(EXTRA_SUFFIX): names for key, names in lists.items() if key.endswith(EXTRA_SUFFIX)
    },
)
