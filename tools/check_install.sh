#!/usr/bin/env bash
# Install the last commit as a wheel, then by its git URL, into a bare environment under the folder $1, and use each.
set -euo pipefail
checkout=$PWD
cd "$1"
git clone --quiet "$checkout" source
"$checkout/.venv/bin/python" -m build --outdir dist source >/dev/null
python3 -m venv bare

try() {
  bare/bin/python - <<'END'
from importlib.util import find_spec

import cotpi

assert "site-packages" in cotpi.__file__ and not find_spec("nbdev")
model = cotpi.simulations.MODELS["panel 1a"]
result = cotpi.bounds(model.sample(500, rng=0), outcomes="y1", treatment="treated", covariates="z1")
assert abs(result.lower.estimate - model.lower) < 4 * result.lower.standard_error
END
}

bare/bin/pip install --quiet dist/*.whl
try
bare/bin/pip uninstall --quiet --yes cotpi
bare/bin/pip install --quiet "git+file://$checkout"
try
echo "The wheel and the git URL both install and run."
