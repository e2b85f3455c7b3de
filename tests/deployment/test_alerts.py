"""`docker/alerts.yaml`, run by promtool on the series that a real server exports."""

import re
import subprocess

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.deployment.topology import DOCKER, program
from tests.support.server import TRIAL_ONLY, Server
from tests.support.waiting import until

FILE = DOCKER / "alerts.yaml"
RULES = yaml.safe_load(FILE.read_text())["groups"][0]["rules"]
REQUESTS = "withstand_http_request_seconds_count"

# What differs from a healthy server for an hour, in promtool's notation, and the one alert that must then fire.
FAULTS = {
    "WithstandDatabaseDown": {"withstand_database_up": "0x60"},
    "WithstandQueueDown": {"withstand_queue_up": "0x60"},
    "WithstandSweeperStopped": {"withstand_leases_expired": "1x60"},
    "WithstandNoWorkers": {"withstand_oldest_wait_seconds": "0+60x60"},
    "WithstandWorkersBehind": {"withstand_oldest_wait_seconds": "0+60x60", "withstand_steps_running": "2x60"},
    "WithstandCallbacksOwed": {"withstand_callbacks_owed": "3x60"},
}


@pytest.fixture(scope="module")
def healthy(tmp_path_factory):
    """Each series of an idle server, held steady for an hour."""
    with Server(tmp_path_factory.mktemp("server"), workers=1, **TRIAL_ONLY) as server:
        server.get("/jobs")
        until(lambda: "withstand_queue_up 1.0" in server.get("/metrics").text)
        text = server.get("/metrics").text
    series = {}
    for family in text_string_to_metric_families(text):
        for sample in family.samples:
            labels = ",".join(f'{name}="{value}"' for name, value in sample.labels.items())
            series[f"{sample.name}{{{labels}}}".removesuffix("{}")] = f"{sample.value}x60"
    return series


@pytest.fixture
def check(need, tmp_path):
    """`check(series, alert)`: after that hour, this alert fires and no other."""
    promtool = need(program("promtool"), "promtool")

    def run(series, alert):
        expected = []
        if alert:
            expected.append({"labels": f'{{alertname="{alert}"}}', "value": 1})
        firing = 'count by (alertname) (ALERTS{alertstate="firing"})'
        case = {
            "interval": "1m",
            "input_series": [{"series": name, "values": values} for name, values in series.items()],
            "promql_expr_test": [{"expr": firing, "eval_time": "1h", "exp_samples": expected}],
        }
        (tmp_path / "case.yaml").write_text(yaml.safe_dump({"rule_files": [str(FILE)], "tests": [case]}))
        done = subprocess.run([promtool, "test", "rules", tmp_path / "case.yaml"], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    return run


def test_every_metric_in_a_rule_is_exported(healthy):
    used = {name for rule in RULES for name in re.findall(r"withstand_\w+", rule["expr"])}
    assert used and used <= {name.partition("{")[0] for name in healthy}


def test_every_rule_is_tried_here():
    assert {rule["alert"] for rule in RULES} == {*FAULTS, "WithstandNotScraped", "WithstandServerErrors"}


def test_nothing_fires_for_a_healthy_server_or_a_moments_fault(check, healthy):
    check(healthy, None)
    check(healthy | {"withstand_leases_expired": "0x59 1", "withstand_database_up": "1x59 0"}, None)


@pytest.mark.parametrize("alert", FAULTS)
def test_a_fault_fires_its_own_alert(check, healthy, alert):
    check(healthy | FAULTS[alert], alert)


def test_silence_fires_an_alert(check):
    check({}, "WithstandNotScraped")


@pytest.mark.parametrize(("failures_a_minute", "alert"), [(1, None), (10, "WithstandServerErrors")])
def test_errors_are_a_share_of_callers_requests_and_not_of_probes(check, healthy, failures_a_minute, alert):
    (answered,) = (name for name in healthy if name.startswith(REQUESTS) and 'route="/jobs"' in name)
    (scraped,) = (name for name in healthy if name.startswith(REQUESTS) and 'route="/metrics"' in name)
    failed = answered.replace('status="200"', 'status="500"')
    check(healthy | {answered: "0+100x60", scraped: "0+1000x60", failed: f"0+{failures_a_minute}x60"}, alert)
