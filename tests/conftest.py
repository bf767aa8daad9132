import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # small matrices; must precede importing NumPy
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of the hundreds of child processes compiles the package anew

import pytest
from hypothesis import settings
from made_up import write_network
from samples import REAL_TABLE, shared_data

from ionotrend.core import read_records

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process drives the browser, while the other runs the rest."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="session", autouse=True)
def own_data_folder(tmp_path_factory):
    """No test reads or writes the user's downloads and saved state."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IONOTREND_HOME", str(tmp_path_factory.mktemp("home")))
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
