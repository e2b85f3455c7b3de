"""Bearer tokens of the OpenID Connect issuer that the operator names. Nothing in a token chooses what is fetched."""

import json
import logging
import math
import re
import threading
import time
from typing import Any

import jwt

from withstand_http.claims import (
    Claims,
    Identity,
    LacksRole,
    WrongClaim,
    check_audience,
    check_is_access_token,
    identity_of,
)
from withstand_http.problems import Problem, unauthorised
from withstand_http.threads import step_aside
from withstand_jobs.outbound import Unanswered, exchange
from withstand_jobs.settings import TRUSTED_URL, Settings

# No shared-secret algorithm: its key would be the published one.
_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"]
_CLOCK_SLACK_S = 60
_FETCH_DEADLINE_S = 3.0
_LARGEST_ANSWER = 2**20
_FRESH_S = 300.0  # a signing key that the issuer withdraws stops working within this
_USABLE_S = 86_400.0  # how long the last known keys serve while the issuer is away
_FETCH_GAP_S = 5.0  # so that made-up key ids cannot flood the issuer
_LONGEST_LOGGED = 300

_log = logging.getLogger(__name__)


class Issuer:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._keys: list[dict[str, Any]] = []
        self._ad_fs_name: str | None = None  # AD FS has another name in its access tokens, and publishes it
        self._fetched = self._tried = -math.inf
        self._fetching = threading.Lock()

    def identity(self, token: str) -> Identity:
        try:
            claims = self._claims(token)
            return identity_of(claims, self._settings, is_from_ad_fs=claims["iss"] == self._ad_fs_name)
        except (WrongClaim, jwt.PyJWTError) as error:
            raise _refusal(error) from None

    def _claims(self, token: str) -> Claims:
        header = jwt.get_unverified_header(token)
        if header.get("alg") not in _ALGORITHMS:
            reason = f"It must be signed with one of {', '.join(_ALGORITHMS)}"
            raise WrongClaim(reason, claim="alg", expected=_ALGORITHMS, found=header.get("alg"))
        key = self._key(header.get("kid", header.get("x5t")))
        try:
            claims = jwt.decode(
                token,
                jwt.PyJWK(key, key.get("alg", header["alg"])),
                _ALGORITHMS,
                leeway=_CLOCK_SLACK_S,
                options={"require": ["exp", "iss"], "verify_aud": False},
            )
        except (jwt.ExpiredSignatureError, jwt.ImmatureSignatureError) as error:
            signed = jwt.decode(token, options={"verify_signature": False})  # its signature passed, just above
            times = {name: signed[name] for name in ("iat", "nbf", "exp") if name in signed}
            raise WrongClaim(str(error), claim="time", expected=round(time.time()), found=times) from None
        self._check_issuer(claims["iss"])
        check_audience(claims, self._settings.oidc_audience)
        check_is_access_token(header, claims)
        return claims

    def _check_issuer(self, name: Any) -> None:
        issuer = self._settings.oidc_issuer.rstrip("/")
        names = [issuer, f"{issuer}/"]
        if self._ad_fs_name:
            if name in names and name != self._ad_fs_name:  # its ID tokens may have no other mark
                reason = "It is one of AD FS's ID tokens. Send an access token"
                raise WrongClaim(reason, claim="iss", expected=self._ad_fs_name, found=name)
            names = [self._ad_fs_name]
        if name not in names:
            raise WrongClaim("It is from another issuer", claim="iss", expected=names, found=name)

    def _key(self, key_id: Any) -> dict[str, Any]:
        known = self._known(key_id)
        if known is None:
            step_aside()  # it may have to wait for the issuer
        # Whoever can do with a known key does not wait for another thread's fetch.
        if (known is None or time.monotonic() > self._fetched + _FRESH_S) and self._fetching.acquire(known is None):
            try:
                self._refresh()
            finally:
                self._fetching.release()
            known = self._known(key_id)
        if known is not None:
            return known
        if self._fetched < self._tried:
            detail = "The token cannot be checked, since its issuer does not answer. Try again."
            raise Problem(503, "issuer-unavailable", detail, headers={"Retry-After": f"{_FETCH_GAP_S:g}"})
        reason = "It is signed with a key that the issuer does not publish"
        raise WrongClaim(reason, claim="kid", expected=[key.get("kid") for key in self._keys], found=key_id)

    def _known(self, key_id: Any) -> dict[str, Any] | None:
        """A token may leave the id out where the issuer has one key. AD FS names a key by its thumbprint."""
        fitting = [key for key in self._keys if key_id in (None, key.get("kid"), key.get("x5t"))]
        return fitting[0] if len(fitting) == 1 and time.monotonic() < self._fetched + _USABLE_S else None

    def _refresh(self) -> None:
        if time.monotonic() < self._tried + _FETCH_GAP_S:
            return
        try:
            self._read_published()
        except Unanswered as error:
            _log.error("issuer unavailable", extra={"reason": str(error)})
            self._tried = time.monotonic()
        else:
            self._tried = self._fetched = time.monotonic()

    def _read_published(self) -> None:
        issuer = self._settings.oidc_issuer.rstrip("/")
        about = self._fetch(f"{issuer}/.well-known/openid-configuration")
        if str(about.get("issuer")).rstrip("/") != issuer:
            raise Unanswered(f"it calls itself {about.get('issuer')}, which is not WITHSTAND_OIDC_ISSUER")
        keys_url = str(about.get("jwks_uri"))
        if not re.fullmatch(TRUSTED_URL, keys_url):
            raise Unanswered(f"its jwks_uri, {keys_url}, is not an https URL")
        keys = self._fetch(keys_url).get("keys")
        if not isinstance(keys, list):
            raise Unanswered(f"{keys_url} lists no keys")
        self._ad_fs_name = about.get("access_token_issuer")
        self._keys = [
            key for key in keys if isinstance(key, dict) and key.get("use", "sig") == "sig" and "k" not in key
        ]

    def _fetch(self, url: str) -> dict[str, Any]:
        status, body = exchange(
            url, deadline_s=_FETCH_DEADLINE_S, ca_file=self._settings.ca_file, read_bytes=_LARGEST_ANSWER
        )
        try:
            document = json.loads(body) if status == 200 else None
        except ValueError:
            document = None
        if not isinstance(document, dict):
            raise Unanswered(f"{url} gave status {status} and no JSON object")
        return document


def _refusal(error: WrongClaim | jwt.PyJWTError) -> Problem:
    """Logs what differed, but never the token."""
    reason = str(error).rstrip(".")
    difference = {}
    if isinstance(error, WrongClaim):
        difference = {"claim": error.claim, "expected": error.expected, "found": str(error.found)[:_LONGEST_LOGGED]}
    _log.warning("token refused", extra={"reason": reason, **difference})
    detail = f"The token was refused: {reason}."
    if isinstance(error, LacksRole):
        return Problem(403, "lacks-role", detail)
    return unauthorised(detail)
