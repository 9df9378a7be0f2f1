"""An OpenID Connect provider on loopback. It signs in whoever ``claims`` describes, with no questions."""

import base64
import hashlib
import json
import secrets
import threading
import time
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT, SECRET = "sippr", "the client's secret"


@cache
def signing_key(name="own"):
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.claims, self.codes = {}, {}
        self.in_token = {}  # claims that go into the ID token alone, over the usual ones
        self.signing = {"key": signing_key(), "algorithm": "RS256"}


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_GET(self):
        provider, address = self.server, urlsplit(self.path)
        if address.path == "/.well-known/openid-configuration":
            endpoints = {
                f"{x}_endpoint": f"{provider.issuer}/{x}" for x in ("authorization", "token", "userinfo")
            }
            self.answer({"issuer": provider.issuer, "jwks_uri": f"{provider.issuer}/keys", **endpoints})
        elif address.path == "/keys":
            key = jwt.algorithms.RSAAlgorithm.to_jwk(signing_key().public_key(), as_dict=True)
            self.answer({"keys": [key | {"kid": "1"}]})
        elif address.path == "/authorization":
            asked, code = dict(parse_qsl(address.query)), secrets.token_hex()
            provider.codes[code] = asked
            back = urlencode({"code": code, "state": asked["state"]})
            self.answer({}, 302, Location=f"{asked['redirect_uri']}?{back}")
        else:
            self.answer(provider.claims, 200 if self.headers["Authorization"] == "Bearer access" else 401)

    def do_POST(self):
        provider = self.server
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        asked = provider.codes.pop(sent["code"], {})
        proof = base64.urlsafe_b64encode(hashlib.sha256(sent["code_verifier"].encode()).digest())
        client = "Basic " + base64.b64encode(f"{CLIENT}:{SECRET}".encode()).decode()
        if self.headers["Authorization"] != client or asked.get("code_challenge") != proof.decode().rstrip(
            "="
        ):
            return self.answer({"error": "invalid_grant"}, 400)
        usual = {"iss": provider.issuer, "aud": CLIENT, "exp": time.time() + 300, "nonce": asked["nonce"]}
        claims = usual | {"sub": provider.claims["sub"]} | provider.in_token
        token = jwt.encode(claims, headers={"kid": "1"}, **provider.signing)
        return self.answer({"access_token": "access", "id_token": token})


@contextmanager
def running_provider():
    with Provider() as provider:
        threading.Thread(target=provider.serve_forever, args=[0.01], daemon=True).start()
        yield provider
        provider.shutdown()
