import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Every kernel runs with bounds checks here; processes that the tests start inherit them.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# Idle BLAS threads spin, in each of those processes, on cores that other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# numba keeps millions of objects. Look for garbage only among new ones, and not on the way out.
GC_THRESHOLDS = (100_000, 1_000_000)
gc.set_threshold(*GC_THRESHOLDS)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_sessionfinish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def gc_settings_of_subprocesses(tmp_path_factory):
    folder = tmp_path_factory.mktemp("startup")
    (folder / "sitecustomize.py").write_text(
        f"import atexit, gc\ngc.set_threshold{GC_THRESHOLDS}\natexit.register(gc.freeze)\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        yield


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("HEURSMITH_DATA")
    if not folder:
        pytest.skip("set HEURSMITH_DATA to the folder of public instances")
    return Path(folder).resolve()


@pytest.fixture
def write(tmp_path):
    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def command(capsys):
    """Runs the command line. Gives its exit status, stdout and stderr."""
    from heursmith.cli.app import run

    def command(*arguments):
        status = run(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def forget_plugins():
    from heursmith.plugins import loading

    yield
    for loaded in (loading.PLUGINS, loading.PLUGIN_PROBLEMS, loading.PLUGIN_COMPONENTS):
        loaded.clear()
    loading.DECLARED.clear()


@pytest.fixture(name="settings")
def study_settings(write):
    """Those of a study that takes about a second."""
    from support import SMALL_GRAMMAR

    return {
        "problem": "tsp",
        "grammar": write(SMALL_GRAMMAR, "small.bnf"),
        "baselines": ["annealing(swap)"],
        "size": 30,
        "work": 0.001,
        "runs": 400,
    }
