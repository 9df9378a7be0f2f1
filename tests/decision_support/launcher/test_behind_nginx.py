"""The nginx example of docs/production.md as it stands there, with only its ports and paths changed."""

import http.client
import json
import os
import re
import shutil
import ssl
import subprocess
import textwrap
from urllib.parse import urlencode, urlsplit

import pytest

from tests.support.certificates import self_signed
from tests.support.installation import Installation
from tests.support.worker import ROOT, free_port, is_listening, wait_for

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
MANUAL = (ROOT / "docs/production.md").read_text()


def configuration(folder, port, upstream):
    server = textwrap.dedent(re.search(r"^    server \{\n.*?^    \}$", MANUAL, re.DOTALL | re.MULTILINE)[0])
    ours = {
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:8000": upstream,
        "/etc/ssl/sippr": str(folder),
    }
    for theirs, own in ours.items():
        assert theirs in server
        server = server.replace(theirs, own)
    scratch = "".join(
        f"{x}_temp_path {folder}/{x};" for x in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    alone = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    return f"{alone} http {{ access_log off; {scratch} {server} }}"


class Site:
    def __init__(self, port, authority, password, token, upstream):
        self.port, self.password, self.token, self.upstream = port, password, token, upstream
        self.tls = ssl.create_default_context(cafile=authority)

    def ask(self, method, path, body=None, *, source="127.0.0.1", **headers):
        line = http.client.HTTPSConnection(
            "localhost", self.port, source_address=(source, 0), context=self.tls
        )
        line.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        answer = line.getresponse()
        answer.text = answer.read().decode()
        line.close()
        return answer

    def sign_in(self, password, **origin):
        form = self.ask("GET", "/sign-in/")
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form.text)[1]
        fields = urlencode({"username": "admin", "password": password, "csrfmiddlewaretoken": token})
        headers = {
            "Cookie": form.headers["Set-Cookie"].split(";")[0],
            "Origin": f"https://localhost:{self.port}",
        }
        kind = "application/x-www-form-urlencoded"
        return self.ask("POST", "/sign-in/", fields, Content_Type=kind, **headers, **origin).status


@pytest.fixture(scope="module")
def site(migrated_folder, tmp_path_factory):
    if not NGINX:
        pytest.skip("nginx is not installed")
    folder, port = tmp_path_factory.mktemp("nginx"), free_port()
    unit = dict(
        x.split("=") for line in re.findall(r"^    Environment=(.*)", MANUAL, re.M) for x in line.split()
    )
    del unit["SIPPR_DATA_DIR"]
    with Installation(
        shutil.copytree(migrated_folder, folder / "data"), WEB_CONCURRENCY="1", **unit
    ) as sippr:
        web, visitor = sippr.serve(role="web")
        token = sippr.output_of("add_user", "gis", "--role", "planner", "--token").split()[-1]
        certificate, _ = self_signed(folder)
        upstream = urlsplit(visitor.url).netloc
        (folder / "nginx.conf").write_text(configuration(folder, port, upstream))
        with subprocess.Popen([NGINX, "-p", folder, "-e", "stderr", "-c", folder / "nginx.conf"]) as nginx:
            try:
                wait_for(lambda: is_listening(port) or nginx.poll() is not None, "nginx")
                yield Site(port, certificate, web.password, f"Token {token}", upstream)
            finally:
                nginx.kill()
    shutil.rmtree(folder)


def test_wrong_passwords_lock_only_their_own_address_whatever_it_claims_to_be(site):
    for number in range(5):
        site.sign_in("wrong", source="127.0.0.2", X_Forwarded_For=f"127.0.0.{3 + number}")
    assert site.sign_in(site.password, source="127.0.0.2", X_Forwarded_For="127.0.0.9") == 429
    assert site.sign_in(site.password, source="127.0.0.3") == 302


def test_hsts_binds_this_host_alone(site):
    assert site.ask("GET", "/sign-in/").headers["Strict-Transport-Security"] == "max-age=31536000"


def test_a_chunked_body_is_stored_through_nginx_and_straight_at_the_server(site):
    headers = {"Authorization": site.token, "Content-Type": "application/json"}
    made = site.ask("POST", "/api/v1/networks/", iter([b'{"name": ', b'"town"}']), **headers)
    address = f"/api/v1/networks/{json.loads(made.text)['id']}/"
    direct = http.client.HTTPConnection(site.upstream)
    direct.request(
        "PATCH", address, iter([b'{"currency"', b': "CAD"}']), headers | {"X-Forwarded-Proto": "https"}
    )
    assert direct.getresponse().status == 200
    direct.close()
    assert json.loads(site.ask("GET", address, **headers).text)["currency"] == "CAD"


@pytest.mark.parametrize("megabytes", [65, 9000])
def test_a_body_that_is_too_large_for_sippr_or_for_nginx_gets_413_in_json(site, megabytes):
    body = b" " * (megabytes << 20) if megabytes < 100 else b""
    headers = {
        "Authorization": site.token,
        "Content_Type": "application/json",
        "Content_Length": megabytes << 20,
    }
    refused = site.ask("POST", "/api/v1/sections/bulk/", body, **headers)
    assert (refused.status, "large" in json.loads(refused.text)["detail"]) == (413, True)
