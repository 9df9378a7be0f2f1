"""`sippr serve` and its faults. The tests share one installation."""

import itertools
import json
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event

import psutil
import psycopg2
import pytest

from tests.support.installation import Installation, Visitor, is_alive
from tests.support.worker import wait_for

SECTIONS = 30
codes = (f"act-{number}" for number in itertools.count())


class Site:
    def __init__(self, sippr, token):
        self.sippr, self.token = sippr, token
        self.start()

    def start(self):
        self.serve, self.visitor = self.sippr.serve()
        self.visitor.headers["Authorization"] = f"Token {self.token}"

    def try_to_save_a_damage(self):
        """Its code, if the site confirmed it."""
        fields = {"network": "town", "section": "7", "date": "2015-03-01", "code": next(codes)}
        return fields["code"] if self.visitor.post_json("/api/v1/damages/", fields)[0] == 201 else None

    def save_a_damage(self):
        assert self.try_to_save_a_damage(), self.serve.stderr

    def count(self, rows):
        return self.sippr.query(f"SELECT count(*) FROM {rows}")[0][0]

    def has_caught_up(self):
        sql = """
            SELECT damages = (SELECT count(*) FROM pipes_damage)
               AND NOT EXISTS (SELECT FROM assessment_pendingchange)
            FROM assessment_run ORDER BY id DESC LIMIT 1
        """
        with suppress(psycopg2.OperationalError):
            return self.sippr.query(sql) == [(True,)]

    def wait_to_catch_up(self):
        wait_for(self.has_caught_up, "the results to catch up")
        size = "(SELECT count(*) FROM assessment_result WHERE run_id = run.id)"
        assert self.count(f"assessment_run run WHERE sections <> {size}") == 0

    @contextmanager
    def obstacle(self, sql):
        """An open transaction that stops another process at a known step, for it to be killed there."""
        with self.sippr.connect() as connection:
            connection.cursor().execute(sql)
            yield

    def wait_for_blocked(self, query):
        blocked = f"pg_stat_activity WHERE wait_event_type = 'Lock' AND query ILIKE '%{query}%'"
        wait_for(lambda: self.count(blocked), f"{query} to reach the obstacle")


def write_csv(path, heading, rows):
    path.write_text("\n".join([heading, *rows]))
    return path


def wait_until_gone(processes, seconds=30):
    wait_for(lambda: not any(map(is_alive, processes)), "the processes to end", seconds)


@pytest.fixture(scope="module")
def shared_site(migrated_folder, tmp_path_factory):
    place = tmp_path_factory.mktemp("serving")
    with Installation(shutil.copytree(migrated_folder, place / "data")) as sippr:
        site = Site(sippr, sippr.output_of("add_user", "olga", "--role", "planner", "--token").split()[-1])
        sections = (f"{code},{1970 + code},250" for code in range(SECTIONS))
        damages = (f"{number % SECTIONS},{2001 + number % 19}-02-01" for number in range(60))
        sippr.output_of("set_network", "town", "--observed-from", 2000, "--observed-to", 2020)
        for kind, heading, rows in [
            ("sections", "code,commissioned,length", sections),
            ("damages", "section,date", damages),
        ]:
            sippr.output_of(
                f"import_{kind}", write_csv(place / "rows.csv", heading, rows), "--network", "town"
            )
        site.wait_to_catch_up()
        yield site
    shutil.rmtree(place)


@pytest.fixture
def site(shared_site):
    if not is_alive(shared_site.serve.process):
        shared_site.start()
    return shared_site


def test_the_printed_password_signs_in_at_the_printed_address_on_loopback(site):
    assert site.visitor.url.startswith("http://127.0.0.1:")
    visitor = Visitor(site.visitor.url)
    visitor.sign_in("admin", site.serve.password)
    visitor.wait_until_healthy()
    status, page = visitor.ask("/no-such-page/")
    assert status == 404
    assert "DEBUG" not in page
    assert "Traceback" not in site.serve.stderr


def test_a_second_serve_gets_one_sentence_and_disturbs_nothing(site):
    second = site.sippr.run("serve")
    assert second.status == 1
    (line,) = second.stderr.splitlines()
    assert line.startswith("SIPPR is already running")
    assert site.visitor.url in line
    site.save_a_damage()


def test_a_worker_killed_in_mid_run_shows_no_half_run_and_results_catch_up(site):
    site.wait_to_catch_up()
    runs = site.sippr.query("SELECT id FROM assessment_run ORDER BY id")
    with site.obstacle("LOCK assessment_result IN SHARE MODE"):
        site.save_a_damage()
        site.wait_for_blocked("COPY assessment_result")
        worker = site.serve.find("--queues=default")
        worker[0].kill()
        wait_until_gone(worker)
        assert site.sippr.query("SELECT id FROM assessment_run ORDER BY id") == runs
        assert not site.has_caught_up()
    site.wait_to_catch_up()
    assert "The default worker stopped (signal 9); starting it again." in site.serve.stderr


def test_an_edit_is_refreshed_while_every_process_for_long_jobs_is_held_up(site):
    site.wait_to_catch_up()
    worker = site.serve.find("--queues=default")
    try:
        for process in worker:
            process.suspend()
        site.save_a_damage()
        wait_for(lambda: site.count("assessment_pendingchange WHERE refreshed"), "the section's refresh")
    finally:
        for process in worker:
            process.resume()


def test_crews_can_save_with_the_broker_down_and_results_catch_up(site):
    (broker,) = site.serve.find("valkey-server")
    keeper = broker.parent()
    keeper.suspend()  # or it would restart the broker at once
    try:
        broker.kill()
        wait_until_gone([broker])
        site.save_a_damage()
        health = site.visitor.health()
        assert (health["status"], health["broker"]) == ("degraded", False)
        assert not site.has_caught_up()
    finally:
        keeper.resume()
    site.wait_to_catch_up()
    site.visitor.wait_until_healthy()


def test_no_confirmed_write_is_lost_when_postgresql_is_killed_among_writes(site):
    confirmed, done = [], Event()

    def keep_writing():
        while not done.wait(0.02):
            if code := site.try_to_save_a_damage():
                confirmed.append(code)

    with ThreadPoolExecutor(2) as pool:
        writers = [pool.submit(keep_writing) for _ in range(2)]
        try:
            wait_for(lambda: len(confirmed) >= 5)
            server = site.serve.find("bin/postgres")[0]
            processes = [server, *server.children()]
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            wait_until_gone(processes)
            before = len(confirmed)
            wait_for(lambda: len(confirmed) >= before + 5, "saving to work again")
        finally:
            done.set()
        for writer in writers:
            writer.result()
    assert set(confirmed) <= {code for (code,) in site.sippr.query("SELECT code FROM pipes_damage")}
    assert "automatic recovery in progress" in (site.sippr.folder / "logs/postgres.log").read_text()
    site.wait_to_catch_up()


def test_health_answers_while_postgresql_is_frozen_and_every_thread_waits_on_it(site):
    site.save_a_damage()
    server = site.serve.find("bin/postgres")[0]
    server.suspend()
    frozen = [server, *server.children()]
    with ThreadPoolExecutor(24) as pool:
        try:
            for process in frozen:
                with suppress(psutil.NoSuchProcess):
                    process.suspend()
            waiting = [pool.submit(site.visitor.ask, "/api/v1/networks/") for _ in range(24)]
            status, report = site.visitor.ask("/health/")
            assert (status, json.loads(report)["database"]) == (503, False)
            assert {asked.result()[0] for asked in waiting} == {503}
        finally:
            for process in frozen:
                with suppress(psutil.NoSuchProcess):
                    process.resume()
    wait_for(site.try_to_save_a_damage, "saving to work again")
    wait_for(lambda: all(site.visitor.ask("/api/v1/networks/")[0] == 200 for _ in range(20)), "every process")


def test_the_web_server_and_the_scheduler_are_restarted_and_visitors_only_wait(site):
    web, (scheduler,) = site.serve.find("gunicorn"), site.serve.find(" beat ")
    web[0].kill()
    scheduler.kill()
    wait_until_gone([*web, scheduler])
    site.save_a_damage()
    assert wait_for(lambda: site.serve.find(" beat ")) != [scheduler]


def test_an_import_killed_halfway_stores_nothing(site, tmp_path):
    rows = (f"new-{number},1990,100" for number in range(6000))  # more than one batch
    file = write_csv(tmp_path / "sections.csv", "code,commissioned,length", rows)
    tables = ("pipes_section", "pipes_historicalsection", "history_changeset")
    before = [site.count(table) for table in tables]
    with site.obstacle("UPDATE pipes_section SET code = 'new-5999' WHERE code = '0'"):
        importing = site.sippr.start("import_sections", file, "--network", "town")
        site.wait_for_blocked("pipes_section")
        assert importing.stop(signal.SIGKILL) == -signal.SIGKILL
    assert [site.count(table) for table in tables] == before
    # The killed import's lock on the network must not outlive it.
    assert "6000 added" in site.sippr.output_of("import_sections", file, "--network", "town", "--dry-run")


def test_a_backup_taken_while_serving_can_be_restored_while_serving(site, tmp_path):
    damages = site.count("pipes_damage")
    site.sippr.output_of("backup", tmp_path / "backup.zip")
    site.save_a_damage()
    site.wait_to_catch_up()
    site.sippr.output_of("restore", tmp_path / "backup.zip", "--overwrite")
    assert site.count("pipes_damage") == damages
    site.save_a_damage()
    site.wait_to_catch_up()


def test_a_killed_launcher_leaves_nothing_running_and_the_next_start_catches_up(site):
    with site.obstacle("LOCK assessment_result IN SHARE MODE"):
        site.save_a_damage()
        site.wait_for_blocked("COPY assessment_result")
        damages, processes = site.count("pipes_damage"), site.serve.descendants()
        site.serve.stop(signal.SIGKILL)
        wait_until_gone(processes)
    site.start()
    assert site.count("pipes_damage") == damages
    site.wait_to_catch_up()


def test_ctrl_c_stops_all_but_the_servers_that_another_command_still_uses(site):
    script = "import time; print('waiting', flush=True); time.sleep(600)"
    command = site.sippr.start("shell", "--no-imports", "--command", script)
    command.wait_to_print("waiting")
    processes = site.serve.descendants()
    programs = site.serve.find("celery") + site.serve.find("gunicorn")
    assert site.serve.stop(signal.SIGINT) == 0
    wait_until_gone(programs, seconds=2)
    assert site.count("pipes_section") == SECTIONS
    assert command.stop(signal.SIGTERM) == 128 + signal.SIGTERM
    wait_until_gone(processes, seconds=2)
