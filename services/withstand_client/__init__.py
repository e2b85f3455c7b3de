"""A small client for Withstand. It needs only `requests`."""

from withstand_client.client import Client, JobFailed, WithstandError
from withstand_client.request_files import submit_file

__all__ = ["Client", "JobFailed", "WithstandError", "submit_file"]
