"""What a token's claims say of its holder. The token's signature has been checked already."""

from dataclasses import dataclass
from typing import Any

from withstand_jobs.settings import Settings

Claims = dict[str, Any]

_LONGEST_NAME = 255


@dataclass(frozen=True)
class Identity:
    subject: str  # unique across issuers and owner claims
    name: str
    may_publish: bool
    holder: str  # the token's `sub`, which tells apart those who share an owner claim


class WrongClaim(Exception):
    """The reason is for the caller. What was expected and what was found are for the operator's log."""

    def __init__(self, reason: str, *, claim: str, expected: Any, found: Any) -> None:
        super().__init__(reason)
        self.claim = claim
        self.expected = expected
        self.found = found


class LacksRole(WrongClaim):
    """The token is sound, but its holder may not use the service."""


def check_audience(claims: Claims, audience: str) -> None:
    # Cognito's access tokens have no `aud`. They name the application that they were given to.
    is_cognitos = "aud" not in claims and claims.get("token_use") == "access"
    claim = "client_id" if is_cognitos else "aud"
    named = claims.get(claim)
    audiences = named if isinstance(named, list) else [named]
    if audience not in audiences:
        reason = f"Audience differs: its `{claim}` does not name this service"
        raise WrongClaim(reason, claim=claim, expected=audience, found=named)


def check_is_access_token(header: dict[str, Any], claims: Claims) -> None:
    """An issuer signs its other tokens with the same keys. Many issuers mark no kind, so unmarked tokens pass."""
    media_type = str(header.get("typ", "")).lower().removeprefix("application/")
    kind = str(claims.get("typ", claims.get("token_use", ""))).lower()
    if media_type.endswith("+jwt"):
        marks = [] if media_type == "at+jwt" else [media_type]
    elif kind in ("bearer", "access"):
        marks = []  # some of these carry a nonce too
    elif kind in ("id", "logout", "refresh"):
        marks = [kind]
    else:
        marks = [name for name in ("nonce", "at_hash", "events") if name in claims]
    if marks:
        reason = "It is an ID token, a logout token or the like. Send an access token"
        raise WrongClaim(reason, claim="typ", expected="an access token", found=marks)


def identity_of(claims: Claims, settings: Settings, *, is_from_ad_fs: bool) -> Identity:
    name = _owner(claims, settings.oidc_owner_claim)
    roles = _roles(_claim(claims, settings.oidc_roles_claim), is_from_ad_fs)
    required = settings.oidc_required_role
    if required and required not in roles:
        reason = f"Its `{settings.oidc_roles_claim}` claim lacks the role that this service requires"
        if settings.oidc_roles_claim in (claims.get("_claim_names") or ()):
            reason += ". The issuer left that claim out, as Entra does for a user with over 200 groups"
        raise LacksRole(reason, claim=settings.oidc_roles_claim, expected=required, found=roles)
    may_publish = bool(settings.oidc_publish_role) and settings.oidc_publish_role in roles
    holder = str(claims.get("sub", ""))[:_LONGEST_NAME]
    return Identity(f"{claims['iss']} {settings.oidc_owner_claim} {name}", name, may_publish, holder)


def _owner(claims: Claims, claim: str) -> str:
    value = _claim(claims, claim)
    names = _names(value)
    if len(names) > 1:
        # Their order may change from one token to the next, and the holder's jobs would change with it.
        reason = f"Its `{claim}` claim names {len(names)} owners. Ask the issuer for a token that names one"
        raise WrongClaim(reason, claim=claim, expected="one name", found=names)
    name = names[0] if names else None
    if not (isinstance(name, str) and name.isprintable() and 0 < len(name) <= _LONGEST_NAME):
        reason = f"It needs a `{claim}` claim that is one short text"
        raise WrongClaim(reason, claim=claim, expected="one name", found=value)
    return name


def _names(value: Any) -> list[Any]:
    """Keycloak lists a user's organisations, or gives an object that has an object for each."""
    if isinstance(value, list):
        return value
    # Not any object: `{"id": "acme"}` would make everyone the one owner `id`.
    if isinstance(value, dict) and all(isinstance(member, dict) for member in value.values()):
        return list(value)
    return [value]


def _roles(value: Any, is_from_ad_fs: bool) -> list[Any]:
    if isinstance(value, list):
        return value
    if not isinstance(value, str):
        return []
    if is_from_ad_fs:
        return [value]  # it gives a single role as text, and a group's name may hold spaces
    return value.split()


def _claim(claims: Claims, name: str) -> Any:
    """By its whole name, which may be a URL, or else by a path such as `realm_access.roles`."""
    if name in claims:
        return claims[name]
    value: Any = claims
    for step in name.split("."):
        value = value.get(step) if isinstance(value, dict) else None
    return value
