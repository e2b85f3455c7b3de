"""A Podman that shares nothing with the machine's own: its images, state and network all go when it is closed."""

import ctypes
import json
import os
import shutil
import ssl
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

from tests.support.server import environment

BASE_IMAGE = "localhost/debian-python"
PROGRAMS = ("podman", "runc", "catatonit", "mmdebstrap", "ip", "iptables", "make")
_STAND_INS = Path(__file__).parent / "stand_ins"
_CLONE_NEWNET = 0x40000000
# crun refuses hybrid cgroups, and Podman's default limits are more than a sandbox may grant.
_CONTAINERS_CONF = """
[containers]
default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]
init_path = "{init}"
log_driver = "k8s-file"
[engine]
runtime = "runc"
cgroup_manager = "cgroupfs"
events_logger = "file"
lock_type = "file"
tmp_dir = "{folder}/state"
[network]
network_backend = "netavark"
network_config_dir = "{folder}/networks"
"""
_STORAGE_CONF = """
[storage]
driver = "overlay"
graphroot = "{folder}/images"
runroot = "{folder}/run"
"""


class Podman:
    def __init__(self, folder):
        self.folder = Path(folder)
        for name, text in (("containers.conf", _CONTAINERS_CONF), ("storage.conf", _STORAGE_CONF)):
            (self.folder / name).write_text(text.format(folder=folder, init=shutil.which("catatonit")))
        self.environment = environment(
            CONTAINERS_CONF=str(self.folder / "containers.conf"),
            CONTAINERS_STORAGE_CONF=str(self.folder / "storage.conf"),
            PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",  # podman-compose is there
        )

    def __call__(self, *arguments):
        return self.shell("podman", *arguments)

    def shell(self, *command):
        """The output of a command that must succeed, and that finds this Podman."""
        done = self.attempt(*command)
        assert done.returncode == 0, f"{command}\n{done.stdout[-1500:]}\n{done.stderr[-1500:]}"
        return done.stdout

    def attempt(self, *command):
        return subprocess.run(command, env=self.environment, stdin=subprocess.DEVNULL, capture_output=True, text=True)

    def log(self, container):
        done = self.attempt("podman", "logs", container)
        return done.stdout + done.stderr

    def inspect(self, name):
        return json.loads(self("inspect", name))[0]

    def is_healthy(self, container):
        return self.attempt("podman", "healthcheck", "run", container).returncode == 0

    def build(self, *arguments):
        self("build", "--network=host", *arguments)

    def make_stand_ins(self, services):
        """A base with Python, and the three other images under the names that the Compose file's `services` give."""
        archive = self.folder / "debian.tar"
        # pip in a build trusts what this machine trusts, which a package mirror may need.
        authorities = "/etc/ssl/certs/ca-certificates.crt"
        self.shell(
            "mmdebstrap",
            "--variant=apt",
            "--include=python3-venv,ca-certificates",
            "--dpkgopt=path-exclude=/usr/share/doc/*",
            "--dpkgopt=path-exclude=/usr/share/locale/*",
            f"--customize-hook=upload {ssl.get_default_verify_paths().cafile or authorities} {authorities}",
            "bookworm",
            archive,
            "http://deb.debian.org/debian",
        )
        path = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
        self("import", f"--change=ENV PATH={path}", f"--change=ENV PIP_CERT={authorities}", archive, BASE_IMAGE)
        for name in ("redis", "postgres", "gateway"):
            self.build("--target", name, "--tag", services[name]["image"], _STAND_INS)

    @contextmanager
    def own_network(self):
        """Move this thread, and so what it starts, to a network that has only loopback. Containers end with it."""
        libc = ctypes.CDLL(None, use_errno=True)
        with open("/proc/thread-self/ns/net") as usual:
            assert libc.unshare(_CLONE_NEWNET) == 0, os.strerror(ctypes.get_errno())
            try:
                self.shell("ip", "link", "set", "lo", "up")
                yield
            finally:
                self.attempt("podman", "pod", "rm", "--all", "--force", "--time=0")
                self.attempt("podman", "rm", "--all", "--force", "--depend", "--time=0")
                assert libc.setns(usual.fileno(), _CLONE_NEWNET) == 0, os.strerror(ctypes.get_errno())

    @contextmanager
    def checking_health(self):
        """Podman leaves the timing of health checks to systemd, which a test machine may not run."""
        ended = threading.Event()

        def check():
            while not ended.wait(3):
                for container in self("ps", "--quiet", "--filter=health=starting").split():
                    self.is_healthy(container)

        checker = threading.Thread(target=check)
        checker.start()
        try:
            yield
        finally:
            ended.set()
            checker.join()

    def close(self):
        self.attempt("podman", "rmi", "--all", "--force")
        self.attempt("umount", self.folder / "images" / "overlay")
