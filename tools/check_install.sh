#!/usr/bin/env bash
# Install the last commit as a wheel, then by its git URL, outside the checkout. Run the README's example on each.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

git clone --quiet "$checkout" source
python3 -m venv builder
builder/bin/pip install --quiet build
builder/bin/python -m build --outdir dist source >/dev/null # the wheel is built from the sdist
wheel=$(echo dist/*.whl)
if tar --list --file dist/*.tar.gz | grep /tests/; then
  echo "The sdist holds tests, which cannot run from it." >&2 && exit 1
fi
python3 -m venv bare

run_readme_example() {
  bare/bin/python -c 'import cotpi; assert "site-packages" in cotpi.__file__, cotpi.__file__'
  bare/bin/python source/tools/demo.py >/dev/null
}

# With no extras, the package must work and give a known answer.
bare/bin/pip install --quiet "$wheel"
bare/bin/python - <<'END'
import re
from importlib.metadata import metadata
from importlib.util import find_spec

import cotpi

assert not find_spec("nbdev"), "the package must not need nbdev"
description = metadata("cotpi").json["description"]
assert not re.search(r"\]\((?!https?:)", description), "the metadata links to a file that it lacks"
model = cotpi.simulations.MODELS["panel 1a"]
result = cotpi.bounds(model.sample(500, rng=0), outcomes="y1", treatment="treated", covariates="z1")
assert abs(result.lower.estimate - model.lower) < 4 * result.lower.standard_error, "wrong lower bound"
END

bare/bin/pip install --quiet "$wheel[data]"
run_readme_example

bare/bin/pip uninstall --quiet --yes cotpi
bare/bin/pip install --quiet "git+file://$checkout"
run_readme_example
echo "The README's example runs from the wheel and from the git URL."
