"""The app on the loopback address, and its Solve routes as the page calls them."""

import json
import os
import random
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit


@contextmanager
def running_app(**settings):
    command = [sys.executable, "-m", "graphcert", "app", "--no-browser", "--port", "0"]
    environment = os.environ | settings
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            words = server.stdout.readline().split()
            yield server, next(word for word in words if word.startswith("http"))
        finally:
            server.terminate()


class Tab:
    def __init__(self, address):
        self.host, self.path = urlsplit(address).netloc, "/jobs"
        self.path += f"/{self.post('')['job']}/"

    def send(self, method, path, body=None, headers=None):
        connection = HTTPConnection(self.host, timeout=120)
        connection.request(
            method, self.path + path, body, {"Connection": "close", **(headers or {})}
        )
        return connection.getresponse()

    def post(self, path, **asked):
        """The events of an answer, as one."""
        lines = self.send("POST", path, json.dumps(asked))
        return {key: part for line in lines for key, part in json.loads(line).items()}

    def upload(self, name, contents, slot="file"):
        return json.load(self.send("PUT", f"uploads/{slot}?{urlencode({'name': name})}", contents))


def hard_signed_graph():
    """Its frustration index takes far longer to prove than any test waits."""
    rng = random.Random(1)
    pairs = ((u, v) for u in range(150) for v in range(u) if rng.random() < 0.3)
    rows = (f"n{u},n{v},{rng.choice('+-')}\n" for u, v in pairs)
    return ("source,target,sign\n" + "".join(rows)).encode()
