"""The manifests as Kustomize renders them. No cluster is asked: the policies are read by Kubernetes's stated rules."""

import itertools
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml

import withstand
from tests.deployment.topology import DOCKER, PARTS, program

PORTS = [("UDP", 53), *(("TCP", port) for port in (22, 53, 80, 443, 5432, 6379, 8000, 8080))]


@dataclass(frozen=True)
class Peer:
    namespace: str | None  # None outside the cluster
    labels: dict


@pytest.fixture(scope="module")
def rendered(need, tmp_path_factory):
    path = tmp_path_factory.mktemp("rendered") / "all.yaml"
    path.write_bytes(subprocess.check_output([need(program("kubectl"), "kubectl"), "kustomize", DOCKER]))
    return path


def of_kind(rendered, kind):
    return [each for each in yaml.safe_load_all(rendered.read_text()) if each["kind"] == kind]


def pods(rendered):
    templates = [each["spec"]["template"] for each in of_kind(rendered, "Deployment")]
    return {template["metadata"]["labels"]["part"]: template for template in templates}


def selects(selector, labels):
    for expression in selector.get("matchExpressions", ()):
        assert expression["operator"] == "In"
        if labels.get(expression["key"]) not in expression["values"]:
            return False
    return selector.get("matchLabels", {}).items() <= labels.items()


def names(entry, peer):
    """Whether an entry of a rule's `from` or `to` takes in this peer."""
    assert "ipBlock" not in entry
    if peer.namespace is None:
        return False
    namespaces = entry.get("namespaceSelector", {"matchLabels": {"kubernetes.io/metadata.name": "withstand"}})
    is_in_namespace = selects(namespaces, {"kubernetes.io/metadata.name": peer.namespace})
    return is_in_namespace and selects(entry.get("podSelector", {}), peer.labels)


def allows(policies, pod, direction, peer, port):
    """A pod that no policy selects is open. Otherwise some rule must match, and a missing list matches everything."""
    applying = [
        each for each in policies if direction in each["policyTypes"] and selects(each["podSelector"], pod.labels)
    ]
    if pod.namespace != "withstand" or not applying:
        return True
    for policy in applying:
        for rule in policy.get(direction.lower(), ()):
            ports = [(each["protocol"], each["port"]) for each in rule.get("ports", ())]
            entries = rule.get("from") or rule.get("to")
            if (not ports or port in ports) and (not entries or any(names(entry, peer) for entry in entries)):
                return True
    return False


def test_what_is_rendered_meets_the_schemas(rendered):
    command = [Path(sys.executable).with_name("kubernetes-validate"), "--strict", rendered]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
    assert checked.stdout.count("INFO") == len(list(yaml.safe_load_all(rendered.read_text())))  # none was passed over


def test_the_namespace_the_image_and_the_generated_maps_reach_every_pod(rendered):
    assert {each["metadata"]["namespace"] for each in yaml.safe_load_all(rendered.read_text())} == {"withstand"}
    images = set()
    maps = set()
    for template in pods(rendered).values():
        pod = template["spec"]
        maps.update(volume["configMap"]["name"] for volume in pod["volumes"] if "configMap" in volume)
        for container in (*pod.get("initContainers", ()), *pod["containers"]):
            images.add(container["image"])
            maps.update(source["configMapRef"]["name"] for source in container.get("envFrom", ()))
            for variable in container.get("env", ()):
                if reference := variable.get("valueFrom", {}).get("configMapKeyRef"):
                    maps.add(reference["name"])
    gateway = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]["gateway"]["image"]
    assert images == {f"registry.example.org/withstand:{withstand.__version__}", gateway}
    assert maps == {each["metadata"]["name"] for each in of_kind(rendered, "ConfigMap")}


def test_each_budget_guards_one_part_and_neither_blocks_a_drain_nor_lets_two_pods_go_together(rendered):
    guarded = []
    for budget in of_kind(rendered, "PodDisruptionBudget"):
        selector = budget["spec"]["selector"]
        (part,) = (part for part, pod in pods(rendered).items() if selects(selector, pod["metadata"]["labels"]))
        guarded.append(part)
        assert budget["spec"]["maxUnavailable"] in (1, "25%")  # a share is rounded up
    assert sorted(guarded) == ["api", "gateway", "results", "worker"]


def test_the_policies_allow_just_the_traffic_that_the_parts_need(rendered):
    policies = [each["spec"] for each in of_kind(rendered, "NetworkPolicy")]
    ours = {part: Peer("withstand", pod["metadata"]["labels"]) for part, pod in pods(rendered).items()}
    others = {
        "outside": Peer(None, {}),
        "neighbour": Peer("withstand", {"app": "other"}),
        "prometheus": Peer("monitoring", {}),
        "another gateway": Peer("staging", ours["gateway"].labels),
    }
    allowed = set()
    for (source, sender), (target, receiver) in itertools.permutations((ours | others).items(), 2):
        for port in PORTS:
            is_sent = allows(policies, sender, "Egress", receiver, port)
            if (source in ours or target in ours) and is_sent and allows(policies, receiver, "Ingress", sender, port):
                allowed.add((source, target, port))

    def listening(part):
        return "TCP", pods(rendered)[part]["spec"]["containers"][0]["ports"][0]["containerPort"]

    needed = set(itertools.product(others, ["gateway"], [listening("gateway")]))
    for part in ("api", "results"):
        needed.update(itertools.product(["gateway", "prometheus"], [part], [listening(part)]))
    needed.update(itertools.product(ours, others, [("UDP", 53), ("TCP", 53)]))
    needed.update(itertools.product(PARTS, others, [("TCP", 5432), ("TCP", 6379), ("TCP", 443)]))
    assert allowed == needed
