"""Signs result links and callbacks. The secret is drawn when the database is made, so there is no default."""

import base64
import hashlib
import hmac
import time
from dataclasses import dataclass

from itsdangerous import BadData, URLSafeSerializer
from sqlalchemy import select

from withstand_jobs import tables
from withstand_jobs.database import Database
from withstand_jobs.keys import CACHE_S, find_key


@dataclass(frozen=True)
class Grant:
    """The right to read one job until a time."""

    job_id: str
    owner: str
    key_mark: str  # the start of the issuing key's digest: rotating the key voids its links
    expires: int


class Signer:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._secret_read = b""
        self._read_again_at = 0.0

    @property
    def _secret(self) -> bytes:
        """Read again as often as the keys are: another database may have been restored under a running service."""
        if time.monotonic() >= self._read_again_at:
            with self._database.reading() as connection:
                secret = select(tables.secrets.c.value).where(tables.secrets.c.name == "signing")
                self._secret_read = bytes.fromhex(connection.execute(secret).scalar_one())
            self._read_again_at = time.monotonic() + CACHE_S
        return self._secret_read

    @property
    def _links(self) -> URLSafeSerializer:
        return URLSafeSerializer(self._secret, salt="link", signer_kwargs={"digest_method": hashlib.sha256})

    def token(self, grant: Grant) -> str:
        return self._links.dumps([grant.job_id, grant.owner, grant.key_mark, grant.expires])

    def grant(self, token: str) -> Grant | None:
        """None if the token is forged, damaged or out of date."""
        try:
            grant = Grant(*self._links.loads(token))
        except (BadData, UnicodeError):
            return None
        return grant if time.time() < grant.expires else None

    def callback_secret(self, owner: str) -> str:
        """Each owner has its own, so that none can forge a callback to another."""
        return "whsec_" + base64.b64encode(self._callback_key(owner)).decode()

    def callback_headers(self, owner: str, message_id: str, body: bytes) -> dict[str, str]:
        """As in the Standard Webhooks convention: HMAC-SHA256 of `id.timestamp.body`."""
        timestamp = str(int(time.time()))
        signature = hmac.digest(self._callback_key(owner), f"{message_id}.{timestamp}.".encode() + body, "sha256")
        return {
            "webhook-id": message_id,
            "webhook-timestamp": timestamp,
            "webhook-signature": "v1," + base64.b64encode(signature).decode(),
        }

    def _callback_key(self, owner: str) -> bytes:
        """Whoever had a key that was since rotated could read the secret, so it changes with the key."""
        key = find_key(self._database, "id", owner)
        edition = f":{key.rotations}" if key and key.rotations else ""
        return hmac.digest(self._secret, f"callback:{owner}{edition}".encode(), "sha256")
