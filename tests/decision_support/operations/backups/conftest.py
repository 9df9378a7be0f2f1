import pytest
from django.db import connection

from tests.support.contents import files_in, rows_by_table
from tests.support.records import make_example_section, make_network, make_section


@pytest.fixture
def media(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "data" / "media"
    settings.MEDIA_ROOT.mkdir(parents=True)
    return settings.MEDIA_ROOT


@pytest.fixture
def town(transactional_db, media, person):
    """Records, a person and a photo, with the values that a text format is most likely to spoil."""
    person("admin")
    network = make_network()
    make_example_section(network)
    make_section(network, "\\N", name="Улица\t'Мира' \\.\r\n\\.\n\"😀", length=0.1 + 0.2)
    (media / "photos").mkdir()
    (media / "photos" / "свищ 1.jpg").write_bytes(bytes(range(256)))
    return network


@pytest.fixture
def everything(media):
    def read():
        with connection.cursor() as cursor:
            return rows_by_table(cursor), files_in(media)

    return read
