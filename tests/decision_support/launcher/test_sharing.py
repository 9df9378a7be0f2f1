import random
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from decision_support.launcher.folder import DataFolder
from decision_support.launcher.sharing import Lease
from decision_support.launcher.valkey import Valkey
from tests.support.installation import is_alive
from tests.support.worker import wait_for


@pytest.fixture
def server(tmp_path):
    folder = DataFolder(tmp_path)
    folder.prepare()
    return Valkey(folder)


def keeper_of(server):
    children = filter(is_alive, psutil.Process().children())
    (keeper,) = (child for child in children if str(server.folder.path) in child.cmdline())
    return keeper


def test_a_server_outlives_the_user_who_started_it_and_stops_with_the_last(server):
    first, second = Lease(server), Lease(server)
    with Lease(server) as starter:
        starter.wait_until_ready()
        processes = keeper_of(server).children()
        first.__enter__()
    with second:
        first.__exit__()
        time.sleep(0.2)  # several of the keeper's rounds
        assert server.answers()
        assert keeper_of(server).children() == processes
    assert not any(map(is_alive, processes))
    assert not server.scratch.exists()


def test_users_who_come_and_go_at_random_never_lose_the_server(server):
    def use(seed):
        pauses = random.Random(seed)
        for _ in range(4):
            time.sleep(pauses.uniform(0, 0.3))
            with Lease(server) as lease:
                lease.wait_until_ready()
                time.sleep(pauses.uniform(0, 0.1))
                assert server.answers()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(use, range(3)))
    assert not server.answers()


def test_a_killed_keeper_takes_its_server_along_and_is_replaced(server):
    with Lease(server) as lease:
        lease.wait_until_ready()
        keeper = keeper_of(server)
        processes = keeper.children()
        keeper.kill()
        wait_for(lambda: not any(map(is_alive, [keeper, *processes])))
        lease.keep_running()
        lease.wait_until_ready()
        assert keeper_of(server) != keeper
