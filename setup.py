"""Feed the dependencies in settings.ini, and the README, to setuptools."""

import re
from configparser import ConfigParser
from pathlib import Path

from setuptools import setup

EXTRA_SUFFIX = "_requirements"

settings = ConfigParser(interpolation=None)
settings.read_string(Path(__file__).with_name("settings.ini").read_text(encoding="utf-8"))
lists = {key: lines.strip().splitlines() for key, lines in settings["DEFAULT"].items()}

# The package's metadata has no files beside it. So pictures go, and links into the repository become text.
readme = Path(__file__).with_name("README.md").read_text(encoding="utf-8")
readme = re.sub(r"!\[[^]]*\]\((?!https?:)[^)]*\)\n*", "", readme)
readme = re.sub(r"\[([^]]*)\]\((?!https?:)[^)]*\)", r"\1", readme)

setup(
    long_description=readme,
    long_description_content_type="text/markdown",
    install_requires=lists["requirements"],
    extras_require={
        key.removesuffix(EXTRA_SUFFIX): names for key, names in lists.items() if key.endswith(EXTRA_SUFFIX)
    },
)
