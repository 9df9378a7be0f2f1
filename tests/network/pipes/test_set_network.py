import pytest
from django.core.management import CommandError, call_command

from network.pipes.models import Network

pytestmark = pytest.mark.django_db


def test_only_the_given_settings_change():
    call_command("set_network", "town", "--medium=water", "--observed-from=1997", "--observed-to=2018")
    call_command("set_network", "town", "--observed-to=")
    assert Network.objects.values_list("medium", "observed_from", "observed_to").get() == (
        "water",
        1997,
        None,
    )


def test_a_window_that_ends_before_it_starts_is_refused():
    with pytest.raises(CommandError, match="observed_to: The records cannot end before they start"):
        call_command("set_network", "town", "--observed-from=2010", "--observed-to=2000")
    assert not Network.objects.exists()
