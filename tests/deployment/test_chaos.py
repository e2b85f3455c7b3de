from tests.deployment.chaos import FAULTS, run_chaos
from tests.deployment.topology import program


def test_no_job_is_lost_or_changed_by_one_fault_of_each_kind(tmp_path, postgres, need):
    need(program("nginx"), "nginx")
    need(program("redis-server"), "Redis")
    outcome = run_chaos(tmp_path, postgres, jobs=16, faults=len(FAULTS), variety=4)
    assert outcome.failures == []
    assert (outcome.jobs, set(outcome.faults)) == (16, set(FAULTS))
