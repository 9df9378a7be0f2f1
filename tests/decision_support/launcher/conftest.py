import shutil

import pytest

from tests.support.installation import Installation


@pytest.fixture(scope="session")
def migrated_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("migrated") / "data"
    Installation(folder).output_of("add_user", "first", "--role", "crew")
    return folder


@pytest.fixture
def installation(migrated_folder, tmp_path):
    """A copy of a data folder that is set up already, which saves each test the migrations."""
    with Installation(shutil.copytree(migrated_folder, tmp_path / "data")) as copy:
        yield copy
    shutil.rmtree(copy.folder)
