import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # small matrices; must precede importing NumPy

import pytest
from hypothesis import settings
from samples import SHARED, unavailable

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
def shared():
    if not SHARED.is_dir():
        unavailable("The real measurements cannot be redistributed, and there is no ../shared/data folder with them.")
    return SHARED


@pytest.fixture(scope="session")
def real_path(shared):
    return shared / "fof2_noon_1958_2015.csv"


@pytest.fixture(scope="session")
def real(real_path):
    return read_records(real_path)
