"""The answer does not depend on who does the work, and work can be lost or stopped."""

import os
import signal
import subprocess
import sys

import joblib
import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info

import cotpi
from cotpi._common import Workers

MODEL = cotpi.simulations.MODELS["panel 1a"]
# A cluster logs and warns about its own sockets when a worker dies.
pytestmark = pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)


def analysis(**options):
    return cotpi.bounds(
        MODEL.sample(60, rng=0),
        outcomes="y1",
        treatment="treated",
        covariates="z1",
        estimand=lambda y0, y1: np.abs(y1 - y0)[..., 0],
        method=cotpi.Debiased(n_folds=2, n_repeats=2),
        standard_error="bootstrap",
        n_resamples=4,
        progress=False,
        **options,
    ).summary()


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    # Even without a dashboard it serves HTTP, by default on a port that a second cluster would also want.
    options |= {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(**options) as workers, distributed.Client(workers) as client:
        yield client


def test_processes_give_the_same_answer():
    pd.testing.assert_frame_equal(analysis(n_jobs=2), analysis())


def test_processes_do_not_oversubscribe():
    script = (
        "from threadpoolctl import threadpool_info; from cotpi._common import Workers; import cotpi;"
        "job = lambda _: (cotpi.bounds, max(pool['num_threads'] for pool in threadpool_info()))[1];"
        "print(max(Workers(-1).map(job, range(4), '')))"
    )
    environment = {key: value for key, value in os.environ.items() if not key.endswith("_NUM_THREADS")}
    assert int(subprocess.check_output([sys.executable, "-c", script], env=environment)) == 1


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("loss", ["sys.stderr = None", "sys.stdout = None", "sys.stderr.close()"])
def test_a_program_without_standard_streams(loss, n_jobs):
    script = (
        f"import sys; from cotpi._common import Workers; {loss};"
        f"assert list(Workers({n_jobs}, progress=True).map(abs, [-1, 2], '')) == [1, 2]"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_dask_gives_the_same_answer_on_its_own_workers(cluster):
    with joblib.parallel_config(backend="dask"):
        remote = analysis()
        reports = list(Workers().map(lambda _: (os.getpid(), threadpool_info()), range(8), ""))
    pd.testing.assert_frame_equal(remote, analysis())
    assert {pid for pid, _ in reports} <= set(cluster.run(os.getpid).values())
    assert {pool["num_threads"] for _, pools in reports for pool in pools} == {1}


def test_a_killed_worker_loses_nothing(cluster, tmp_path):
    fuse = tmp_path / "fuse"

    def draw(n_control, n_treated, rng):
        if rng.bit_generator.seed_seq.entropy[-1] == 7 and fuse.exists():
            fuse.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        return MODEL.draw(n_control, n_treated, rng)

    model = cotpi.simulations.Model(draw=draw, outcomes=["y1"], lower=MODEL.lower, upper=MODEL.upper)
    expected = cotpi.monte_carlo(model, 100, n_repetitions=12, progress=False)
    fuse.touch()
    with joblib.parallel_config(backend="dask"):
        study = cotpi.monte_carlo(model, 100, n_repetitions=12, progress=False)
    assert not fuse.exists()
    pd.testing.assert_frame_equal(study, expected)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_a_study_that_would_take_hours(n_jobs):
    script = f"""
import signal, cotpi
signal.signal(signal.SIGINT, signal.default_int_handler)
known = cotpi.simulations.MODELS["panel 1a"]

def draw(n_control, n_treated, rng):
    if rng.bit_generator.seed_seq.entropy[-1] == 5:
        print("under way", flush=True)
    return known.draw(n_control, n_treated, rng)

model = cotpi.simulations.Model(draw=draw, outcomes=["y1"], lower=0, upper=1)
cotpi.monte_carlo(model, 1000, n_repetitions=10**6, n_jobs={n_jobs}, progress=False)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as study:
        try:
            assert study.stdout.readline() == "under way\n"
            study.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in study.communicate(timeout=120)[1]
        finally:
            study.kill()
