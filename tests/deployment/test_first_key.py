"""`serve --first-key`, which the image sets. The containers' tests use it through a published port."""

import re
import socket

from tests.support.server import TRIAL_ONLY, Http, Server, withstand


def test_the_first_key_is_shown_even_if_the_start_fails_and_takes_over_keyless_work(tmp_path):
    with Server(tmp_path, workers=1, **TRIAL_ONLY) as server:
        job = server.finish("trial", {})
    with socket.create_server(("127.0.0.1", 0)) as taken:
        failed = withstand("serve", "--first-key", "--port", taken.getsockname()[1], "--data-dir", server.data_dir)
    assert "Cannot listen" in failed.stderr
    (key,) = re.findall(r"wsk_\S+", failed.stdout)
    with server:
        assert server.get(f"/jobs/{job}").status_code == 401
        assert Http(server.url, key).status(job)["status"] == "successful"


def test_revoking_every_key_does_not_bring_a_new_one(tmp_path):
    withstand("keys", "create", "portal", "--data-dir", tmp_path)
    key_id = withstand("keys", "list", "--data-dir", tmp_path).stdout.split()[0]
    assert withstand("keys", "revoke", key_id, "--data-dir", tmp_path).returncode == 0
    with socket.create_server(("127.0.0.1", 0)) as taken:
        failed = withstand("serve", "--first-key", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert "Cannot listen" in failed.stderr and failed.stdout == ""
