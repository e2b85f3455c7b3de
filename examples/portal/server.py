"""A portal in miniature. It keeps the key; its page gets only signed links, and polls Withstand itself.

    WITHSTAND_CORS_ORIGINS=http://127.0.0.1:8080 withstand serve
    WITHSTAND_URL=http://127.0.0.1:8000 WITHSTAND_KEY=... python examples/portal/server.py 8080

A real portal would also check who its visitor is before it spends a job on them.
"""

import os
import sys

from flask import Flask, request, send_file

from withstand_client import Client, WithstandError

portal = Flask(__name__)


@portal.get("/")
def page():
    return send_file("index.html")


@portal.post("/start")
def start():
    inputs = {"site": {"preset": request.get_json().get("city")}, "return_periods": [50]}
    try:
        with Client(os.environ["WITHSTAND_URL"], os.environ.get("WITHSTAND_KEY")) as withstand:
            job = withstand.submit("design-wind", inputs)
            return withstand.request("POST", f"/jobs/{job}/links", json={"expires_in_s": 3600}).json()
    except WithstandError as error:
        return {"detail": str(error)}, 502


if __name__ == "__main__":
    portal.run("127.0.0.1", int(sys.argv[1]) if len(sys.argv) > 1 else 8080)
