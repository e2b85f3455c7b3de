"""nginx with no settings but the address. It speaks HTTP/1.0 to the service."""

import subprocess
from contextlib import contextmanager

from tests.deployment.topology import program
from tests.support.waiting import free_port, is_listening, until


@contextmanager
def plain_nginx(need, upstream_url, folder):
    """Gives its URL."""
    port = free_port()
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; "
        + "".join(f"{name}_temp_path {name}; " for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        + f"server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass {upstream_url}; }} }} }}"
    )
    command = [need(program("nginx"), "nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with subprocess.Popen(command) as nginx:
        try:
            until(lambda: is_listening(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            nginx.terminate()
