"""An S3-compatible server of the tests' own, on loopback. Its clients are given their keys and its address."""

import logging
import re
import threading
import uuid
from xml.etree import ElementTree

from werkzeug import Request, Response
from werkzeug.serving import make_server

from tests.support.server import Http
from tests.support.waiting import free_port
from withstand_jobs.bucket import Bucket
from withstand_jobs.settings import Settings

_KEY, _OWNERS_KEY = "testing", "owner"


def refusal(status, code, message=""):
    body = f"<Error><Code>{code}</Code><Message>{message}</Message></Error>"
    return Response(body, status, content_type="application/xml")


class ObjectStore:
    """moto, behind a door that checks keys and rights as AWS documents it. Objects get no grace period."""

    def __init__(self):
        self._port, self._name = free_port(), f"test-{uuid.uuid4().hex}"
        self._http = Http(f"http://127.0.0.1:{self._port}")
        self.variables = {
            "WITHSTAND_S3_URL": f"s3://{self._name}/withstand",
            "WITHSTAND_S3_ENDPOINT": self._http.url,
            "WITHSTAND_S3_ACCESS_KEY_ID": _KEY,
            "WITHSTAND_S3_SECRET_ACCESS_KEY": _KEY,
            "WITHSTAND_S3_GRACE_DAYS": "0",
        }
        self.rights = {"put", "get", "delete"}  # and "list", which the manual does not ask for
        self.session_tokens = {_KEY: None}  # for each key that it knows
        self.quirk = lambda request: None  # may answer in moto's place

    def __enter__(self):
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self.start()
        self._ask("PUT")
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        from moto.server import DomainDispatcherApplication, create_backend_app

        self._moto = DomainDispatcherApplication(create_backend_app)
        self._server = make_server("127.0.0.1", self._port, Request.application(self._answer), threaded=True)
        self._thread = threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True)
        self._thread.start()

    def stop(self):
        """Connections are refused. What it holds is there again at the next start."""
        self._server.shutdown()
        self._thread.join()

    def bucket(self, **changes):
        """With the `changes` to its settings, such as `s3_grace_days=1`."""
        variables = self.variables | {f"WITHSTAND_{name.upper()}": str(value) for name, value in changes.items()}
        variables["WITHSTAND_DATABASE_URL"] = "sqlite:///unused"
        return Bucket.named_in(Settings.from_environment(variables, needs_redis=False))

    def sizes(self):
        """Of each object that holds data, by its name."""
        sizes, query = {}, {"list-type": "2", "prefix": "withstand/", "delimiter": "/"}
        while True:
            page = ElementTree.fromstring(self._ask("GET", params=query).content)
            for each in page.iterfind("{*}Contents"):
                sizes[each.findtext("{*}Key").removeprefix("withstand/")] = int(each.findtext("{*}Size"))
            if not (token := page.findtext("{*}NextContinuationToken")):
                return sizes
            query["continuation-token"] = token

    def _answer(self, request):
        signed = re.search(r"Credential=(\w+)", request.headers.get("Authorization", ""))
        if not signed:
            return refusal(403, "AccessDenied")
        if signed[1] == _OWNERS_KEY:
            return self._moto
        if signed[1] not in self.session_tokens:
            return refusal(403, "InvalidAccessKeyId")
        if request.headers.get("X-Amz-Security-Token") != self.session_tokens[signed[1]]:
            return refusal(400, "InvalidToken")
        needed = {"PUT": "put", "GET": "get", "HEAD": "get"}.get(request.method, "delete")
        if "list-type" in request.args:
            needed = "list"
        if needed not in self.rights:
            return refusal(403, "AccessDenied")
        response = self.quirk(request) or Response.from_app(self._moto, request.environ)
        is_missing = needed == "get" and response.status_code == 404 and b"NoSuchKey" in response.data
        if is_missing and "list" not in self.rights:
            return refusal(403, "AccessDenied")
        return response

    def _ask(self, method, **arguments):
        # moto reads only which service and region are meant.
        scope = f"{_OWNERS_KEY}/20260101/us-east-1/s3/aws4_request"
        signed = f"AWS4-HMAC-SHA256 Credential={scope}, SignedHeaders=, Signature="
        response = self._http.request(method, f"/{self._name}", {"Authorization": signed}, **arguments)
        response.raise_for_status()
        return response
