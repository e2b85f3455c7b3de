"""The real Dockerfile and `make up`, under Podman. The base and the third parties' images are stand-ins from Debian."""

import json
import os
import re
import shutil
import tempfile
from contextlib import closing, suppress

import pytest
import requests
import yaml

from scripts.bill_of_materials import installed_packages
from tests.deployment.podman import BASE_IMAGE, PROGRAMS, Podman
from tests.deployment.topology import DOCKER, program
from tests.support.server import Http
from tests.support.waiting import until
from withstand_analyses.core.messages import LANGUAGES
from withstand_analyses.registry import find_analysis
from withstand_client import Client

pytestmark = pytest.mark.timeout(1500)  # the first test waits for the images

IMAGE = "withstand:local"
EXAMPLES = DOCKER.parent / "examples"
MAIN_JOB = json.loads((EXAMPLES / "hong-kong.json").read_text())
SERVICES = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy, since `make up` writes passwords, and must not read those of a developer's own deployment."""
    folder = tmp_path_factory.mktemp("checkout") / "withstand"
    shutil.copytree(DOCKER.parent, folder, ignore=shutil.ignore_patterns(".venv*", ".git", ".env", ".*_cache"))
    return folder


@pytest.fixture(scope="module")
def podman(need, checkout):
    for name in PROGRAMS:
        need(program(name), name)
    need(os.geteuid() == 0, "Root's right to make networks")
    # Not under pytest's folder: Podman limits the length of its paths.
    with tempfile.TemporaryDirectory(prefix="podman-") as folder, closing(Podman(folder)) as engine:
        engine.make_stand_ins(SERVICES)
        # Here pip can reach its index. `make up`, in a closed network, finds these layers in the cache.
        engine.build(
            "--file", checkout / "docker/Dockerfile", f"--build-arg=BASE_IMAGE={BASE_IMAGE}", "-t", IMAGE, checkout
        )
        with engine.own_network():
            yield engine


class Deployment(Http):
    def __init__(self, podman, checkout):
        super().__init__("http://127.0.0.1:8000")
        self.podman = podman
        self._checkout = checkout

    def make(self, *words):
        return self.podman.shell("make", "--silent", "-C", self._checkout, "COMPOSE=podman-compose", *words)

    def up(self, workers=2):
        with self.podman.checking_health():
            self.make("up", f"WORKERS={workers}")
        until(lambda: answers(self, "/readyz") and answers(self, "/metrics/results"), 300, "the gateway")

    def containers(self, service):
        label = f"--filter=label=com.docker.compose.service={service}"
        return self.podman("ps", "--all", label, "--format={{.Names}}").split()

    def numbers(self, job):
        """Every table and value. The provenance and the links to figures and reports hold the job's id."""
        with Client(self.url, self.key) as client:
            outputs = client.results(job)
        del outputs["provenance"]
        return {name: value for name, value in outputs.items() if not (isinstance(value, dict) and "href" in value)}


def answers(server, path):
    with suppress(requests.ConnectionError):
        return server.get(path).ok
    return False


@pytest.fixture(scope="module")
def deployed(podman, checkout):
    deployment = Deployment(podman, checkout)
    deployment.make("docker/.env")
    with (checkout / "docker/.env").open("a") as settings:
        settings.write(f"BASE_IMAGE={BASE_IMAGE}\nWORKER_PROCESSES=1\n")
    deployment.up()
    deployment.key = deployment.make("key", "NAME=the portal").strip()
    return deployment


@pytest.fixture(scope="module")
def undisturbed(deployed):
    return deployed.finish(MAIN_JOB["process"], MAIN_JOB["inputs"])


def test_the_main_job_goes_through_the_gateway_with_a_key_and_not_without(deployed, undisturbed):
    assert deployed.get("/readyz").json() == {"status": "ready", "database": "ok", "queue": "ok"}
    numbers = deployed.numbers(undisturbed)
    assert "m/s" in numbers["summary"]["headline"]
    tables = {name for name, output in find_analysis("design-wind").outputs.items() if output.kind == "table"}
    assert len(tables & numbers.keys()) >= 2
    assert Http(deployed.url).get(f"/jobs/{undisturbed}/results").status_code == 401
    assert Http(deployed.url).execute(MAIN_JOB["process"], MAIN_JOB["inputs"]).status_code == 401


@pytest.mark.parametrize("service", [name for name in SERVICES if "healthcheck" in SERVICES[name]])
def test_each_containers_health_check_passes(deployed, service):
    container = deployed.containers(service)[0]
    assert until(lambda: deployed.podman.is_healthy(container))


def test_the_trimmed_image_still_runs_the_other_analyses_and_reports_in_each_language(deployed, undisturbed):
    # Between them they use pandas, pygmm, pyproj, SciPy, matplotlib, Typst, Babel and the fonts.
    for process in ("bridge-scenario", "station-extremes", "along-wind-response"):
        deployed.finish(process, find_analysis(process).example)
    for language in LANGUAGES:
        assert deployed.get(f"/jobs/{undisturbed}/results/report.pdf?lang={language}").content.startswith(b"%PDF")


def test_a_worker_killed_in_mid_step_changes_no_number(deployed, undisturbed):
    podman = deployed.podman
    victim, survivor = deployed.containers("worker")
    job = deployed.submit(MAIN_JOB["process"], MAIN_JOB["inputs"])

    def freeze_both_in_a_step():
        if "withstand_steps_running 2.0" not in deployed.get("/metrics").text:
            assert deployed.status(job)["status"] in ("accepted", "running")
            return False
        podman("pause", victim, survivor)
        if "withstand_steps_running 2.0" in deployed.get("/metrics").text:
            return True
        podman("unpause", victim, survivor)
        return False

    until(freeze_both_in_a_step)
    podman("kill", victim)
    podman("unpause", survivor)

    assert deployed.wait(job)["status"] == "successful"
    assert podman.inspect(victim)["State"]["ExitCode"] == 137
    steps = [json.loads(line) for line in podman.log(survivor).splitlines() if job in line and "step ended" in line]
    assert 2 in [step["attempt"] for step in steps]
    assert deployed.numbers(job) == deployed.numbers(undisturbed)


def test_make_up_again_keeps_the_data_and_takes_new_settings_and_fewer_workers(deployed, undisturbed, checkout):
    before = deployed.numbers(undisturbed)
    with (checkout / "docker/.env").open("a") as settings:
        settings.write("WITHSTAND_MAX_QUEUED_JOBS=77\n")
    deployed.up(workers=1)
    assert deployed.numbers(undisturbed) == before
    (worker,) = deployed.containers("worker")
    for container in (worker, *deployed.containers("api")):
        assert "WITHSTAND_MAX_QUEUED_JOBS=77" in deployed.podman.inspect(container)["Config"]["Env"]


def test_one_container_with_no_network_gives_the_same_answer(deployed, undisturbed, tmp_path):
    printed = deployed.podman("run", "--network=none", "--name=trial", IMAGE, "run", "examples/hong-kong.json")
    assert deployed.numbers(undisturbed)["summary"]["headline"] in " ".join(printed.split())
    deployed.podman("cp", "trial:/home/withstand/out", tmp_path)
    assert (tmp_path / "out/hong-kong/report.pdf").read_bytes().startswith(b"%PDF")


def test_make_down_leaves_no_container(deployed):
    deployed.make("down")
    assert [name for service in SERVICES for name in deployed.containers(service)] == []


def test_one_container_serves_the_console_and_prints_a_key_at_its_first_start_only(podman):
    def start():
        volume = "--volume=data:/home/withstand/withstand-data"
        container = podman("run", "--detach", "--publish=127.0.0.1:8001:8000", volume, IMAGE, "serve").strip()
        until(lambda: "is ready at" in podman.log(container), what="the server")
        return container, re.findall(r"wsk_\S+", podman.log(container))

    first, (key,) = start()
    stranger = Http("http://127.0.0.1:8001")
    holder = Http(stranger.url, key)
    assert "<title>Withstand" in stranger.get("/", headers={"Accept": "text/html"}).text
    assert stranger.get("/jobs").status_code == 401
    job = holder.finish("wind-pressure", find_analysis("wind-pressure").example)
    podman("stop", "--time=60", first)
    assert podman.inspect(first)["State"]["ExitCode"] == 0

    _, keys = start()
    assert keys == [] and holder.status(job)["status"] == "successful"


def test_the_bill_of_materials_lists_just_what_the_image_holds(podman):
    listing = "import importlib.metadata as m; [print(d.name, d.version) for d in m.distributions()]"
    in_image = podman("run", "--rm", "--network=none", "--entrypoint=python", IMAGE, "-c", listing).splitlines()
    listed = [f"{package.name} {package.version}" for package in installed_packages().values()]
    # Only a Python before 3.11.3 needs async-timeout, and the base's need not be this one.
    assert {line.split()[0] for line in set(listed) ^ set(in_image)} <= {"async-timeout"}


def test_the_image_adds_less_than_750_mb_to_its_base(podman):
    assert podman.inspect(IMAGE)["Size"] - podman.inspect(BASE_IMAGE)["Size"] < 750e6
