import pytest


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """A LibreOffice profile of the tests' own."""
    return tmp_path_factory.mktemp("profile")
