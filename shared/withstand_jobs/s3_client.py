"""Makes the bucket's client from Withstand's settings, and from nothing that is set for other programs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from withstand_jobs.settings import Settings, SettingsError

_RETRIES: Any = {
    "max_retries": 2,
    "retry_timeout": timedelta(seconds=5),
    "backoff": {"init_backoff": timedelta(seconds=0.1), "max_backoff": timedelta(seconds=1), "base": 2},
}
# What a platform sets for a workload: a role and a web identity token, or the agent of EKS Pod Identity.
_IDENTITIES = (
    ("AWS_ROLE_ARN", "AWS_WEB_IDENTITY_TOKEN_FILE"),
    ("AWS_CONTAINER_CREDENTIALS_FULL_URI", "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE"),
)


def make_client(settings: Settings, timeout: str) -> Any:
    """It opens no connection and starts no thread until it is used."""
    config: Any = {
        **_credentials(settings),
        "region": settings.s3_region,
        "disable_bulk_delete": True,  # some stores lack it
        "metadata_endpoint": "disabled:",  # the client's last resort is the machine's own role
    }
    if settings.s3_endpoint:
        config["endpoint"] = settings.s3_endpoint.rstrip("/")
    options: Any = {"connect_timeout": "3s", "timeout": timeout}
    options["allow_http"] = settings.s3_endpoint.startswith("http://")
    if settings.ca_file:
        options["root_certificate"] = Path(settings.ca_file).read_text()
    if find_spec("obstore") is None:
        raise SettingsError("WITHSTAND_S3_URL needs the s3 extra: pip install 'withstand[s3]'.")
    from obstore.store import S3Store

    with _aws_variables_hidden():
        return S3Store.from_url(settings.s3_url, config=config, client_options=options, retry_config=_RETRIES)


def _credentials(settings: Settings) -> dict[str, str]:
    keys = {"access_key_id": settings.s3_access_key_id, "secret_access_key": settings.s3_secret_access_key}
    if not settings.s3_workload_identity:
        if not all(keys.values()):
            raise SettingsError(
                "WITHSTAND_S3_URL needs WITHSTAND_S3_ACCESS_KEY_ID and WITHSTAND_S3_SECRET_ACCESS_KEY, "
                "or WITHSTAND_S3_WORKLOAD_IDENTITY."
            )
        return keys
    if any(keys.values()):
        raise SettingsError("WITHSTAND_S3_WORKLOAD_IDENTITY and an access key for the bucket are both set. Keep one.")
    for names in _IDENTITIES:
        if all(os.environ.get(name) for name in names):
            identity = {name.lower(): os.environ[name] for name in names}
            if settings.s3_sts_endpoint:
                identity["aws_endpoint_url_sts"] = settings.s3_sts_endpoint
            return identity
    wanted = ", or ".join(" and ".join(names) for names in _IDENTITIES)
    raise SettingsError(f"WITHSTAND_S3_WORKLOAD_IDENTITY needs the platform to set {wanted}.")


@contextmanager
def _aws_variables_hidden() -> Iterator[None]:
    """A new client reads them all, and has no switch against that. Some would even outrank its arguments."""
    hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("AWS_")}
    try:
        yield
    finally:
        os.environ.update(hidden)
