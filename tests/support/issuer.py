"""An OpenID Connect issuer on loopback."""

import time

import jwt
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from tests.support.listener import Listener

AUDIENCE = "withstand"
DISCOVERY = "/realm/.well-known/openid-configuration"


class MockIssuer(Listener):
    def __init__(self, authority=None):
        super().__init__(authority)
        self.name, self.keys = f"{self.url}/realm", {}
        self.documents = {DISCOVERY: {"issuer": self.name, "jwks_uri": f"{self.url}/keys"}, "/keys": {"keys": []}}
        self.add_key("first", "RS256")

    def add_key(self, key_id, algorithm="ES256", published=True):
        key = rsa.generate_private_key(65537, 2048) if algorithm == "RS256" else ec.generate_private_key(ec.SECP256R1())
        self.keys[key_id] = key, algorithm
        if published:  # without `alg`, as some issuers have it
            public = jwt.get_algorithm_by_name(algorithm).to_jwk(key.public_key(), as_dict=True)
            self.documents["/keys"]["keys"].append(public | {"kid": key_id, "use": "sig"})

    def token(self, subject, key_id="first", header=None, **claims):
        """A claim or a header given as None is left out."""
        claims = {"iss": self.name, "aud": AUDIENCE, "sub": subject, "exp": time.time() + 600} | claims
        present = {name: value for name, value in claims.items() if value is not None}
        header = {name: value for name, value in ({"kid": key_id} | (header or {})).items() if value is not None}
        return jwt.encode(present, *self.keys[key_id], headers=header)
