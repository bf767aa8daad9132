import gc
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # small matrices; must precede importing NumPy
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of the hundreds of child processes compiles the package anew

import pytest
from browsing import SHARED_CACHE, share_cache
from hypothesis import settings
from made_up import write_network
from samples import REAL_TABLE, shared_data

from ionotrend.core import read_records

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Browser tests are over half of the work, so they make two groups, and only one needs the common server."""
    for item in items:
        if "network_server" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("common server"))
        elif "browser" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("own server"))


def pytest_collection_finish():
    """What has been imported is never garbage, and searching it again and again is slow."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def own_data_folder(tmp_path_factory, worker_id):
    """No test reads or writes the user's downloads and saved state. Slow results are shared within this run alone."""
    home = tmp_path_factory.mktemp("home")
    run_folder = home.parent if worker_id == "master" else home.parents[1]
    cache = run_folder / "slow-results"
    cache.mkdir(mode=0o700, exist_ok=True)
    share_cache(home, cache)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IONOTREND_HOME", str(home))
        patch.setenv(SHARED_CACHE, str(cache))
        yield


@pytest.fixture(scope="session")
def network_path(tmp_path_factory):
    return write_network(tmp_path_factory.mktemp("network") / "network.csv")


@pytest.fixture(scope="session")
def network(network_path):
    return read_records(network_path)


@pytest.fixture(scope="session")
def shared():
    """Only for comparisons with real numbers: no user has this folder."""
    return shared_data()


@pytest.fixture(scope="session")
def real_path(shared):
    return shared / REAL_TABLE


@pytest.fixture(scope="session")
def real(real_path):
    return read_records(real_path)
