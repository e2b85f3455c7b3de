"""The Compose file's deployment as processes on loopback: its own commands, settings and nginx configuration.

Only addresses and paths are changed. A part that dies is started again, as `restart: unless-stopped` would.
"""

import os
import re
import secrets
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import requests
import yaml

from tests.support.server import COMMAND, Http, environment
from tests.support.waiting import free_port, until
from withstand_cli.supervisor import Child, Supervisor

DOCKER = Path(__file__).parents[2] / "docker"
PARTS = ("api", "results", "worker", "sweeper")
_NGINX_FRAME = """daemon off; pid nginx.pid; {user} events {{}}
http {{
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    access_log off;
    include gateway.conf;
}}"""


def program(name):
    return shutil.which(name) or shutil.which(name, path="/usr/sbin")


def substituted(text, values):
    """Compose's `${NAME}`, `${NAME:-default}` and `${NAME:?needed}`."""
    return re.sub(
        r"\$\{(\w+)(?::([-?])([^}]*))?}", lambda m: values.get(m[1], m[3]) if m[2] == "-" else values[m[1]], text
    )


class Topology(Http):
    def __init__(self, folder, postgres, workers=1, **settings):
        """`settings` stand for the lines of `docker/.env`."""
        self.folder, self.postgres = Path(folder), postgres
        self.ports = {name: free_port() for name in ("gateway", "api", "results", "redis")}
        super().__init__(f"http://127.0.0.1:{self.ports['gateway']}")
        self._settings = {"POSTGRES_PASSWORD": "unused", "REDIS_PASSWORD": secrets.token_hex(8), **settings}
        self.services = yaml.safe_load(substituted((DOCKER / "compose.yaml").read_text(), self._settings))["services"]
        self.database_url = postgres.new_database()
        self._names = ["api", "results", "sweeper", *(f"worker-{number}" for number in range(workers))]
        self.log = self.folder / "log"

    def __enter__(self):
        self.run("migrate", *self.services["migrate"]["command"])
        self.key = self.run("migrate", "keys", "create", "tests", "--publish").strip()
        children = [self._redis(), self._gateway()]
        for name in self._names:
            command = [self._local(name, word) for word in self._service(name)["command"]]
            children.append(Child(name, [*COMMAND, *command], self._environment(name)))
        self._log_file = self.log.open("ab")
        self.supervisor = Supervisor(children, self._log_file)
        self.supervisor.start()
        try:
            until(self._answers, what="the gateway")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.supervisor.stop([list(self.supervisor.children)], grace_s=0)
        self._log_file.close()

    def run(self, name, *arguments):
        """As `docker compose run NAME ARGUMENTS`."""
        done = subprocess.run([*COMMAND, *arguments], env=self._environment(name), capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def is_healthy(self, name):
        _, _, *arguments = (self._local(name, word) for word in self._service(name)["healthcheck"]["test"])
        return subprocess.run([sys.executable, *arguments], capture_output=True).returncode == 0

    def process(self, name):
        return until(lambda: self.supervisor.children[name].process)

    def replace(self, *names, **settings):
        """As a rolling restart does: each part ends in good order, and comes back with these settings too."""
        self._settings |= settings
        for name in names:
            old, self.supervisor.children[name].environment = self.process(name), self._environment(name)
            old.terminate()
            until(lambda old=old, name=name: self.process(name) is not old, 300, f"{name} to be replaced")

    def _answers(self):
        with suppress(requests.ConnectionError):
            return self.get("/readyz").ok and self.get("/design-values").ok
        return False

    def _service(self, name):
        return self.services[name.partition("-")[0]]

    def _local(self, name, text):
        text = re.sub(r"postgresql://.*@postgres:5432/\w+", self.database_url, str(text))
        text = re.sub(r"\b(api|results|redis):\d+", lambda found: f"127.0.0.1:{self.ports[found[1]]}", text)
        text = re.sub(r"(0\.0\.0\.0|127\.0\.0\.1):80[08]0\b", lambda _: f"127.0.0.1:{self.ports[name]}", text)
        return text.replace("/tmp/pulse", str(self.folder / f"{name}.pulse"))

    def _environment(self, name):
        own = {key: self._local(name, value) for key, value in self._service(name)["environment"].items()}
        return environment(**own | self._settings, PROMETHEUS_MULTIPROC_DIR=self._made(f"{name}.metrics"))

    def _made(self, name):
        (self.folder / name).mkdir(exist_ok=True)
        return str(self.folder / name)

    def _redis(self):
        where = ["--bind", "127.0.0.1", "--port", str(self.ports["redis"]), "--dir", self._made("redis")]
        return Child("redis", [*self.services["redis"]["command"], *where], environment())

    def _gateway(self):
        folder = Path(self._made("nginx"))
        names = self._environment("gateway") | {"RESOLVER": "127.0.0.1"}  # never asked: the addresses are numbers
        configuration = substituted((DOCKER / "gateway.conf.template").read_text(), names)
        (folder / "gateway.conf").write_text(configuration)
        # As root, its workers would become a user who cannot enter the tests' folder.
        (folder / "nginx.conf").write_text(_NGINX_FRAME.format(user="user root;" if os.geteuid() == 0 else ""))
        return Child(
            "gateway", [program("nginx"), "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"], environment()
        )
