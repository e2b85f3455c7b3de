"""The bucket's client, against stores that differ in their rights, their quirks and how they are signed in to."""

import json
import os
import threading

import pytest
from werkzeug import Request, Response
from werkzeug.serving import make_server

from tests.support.authority import Authority
from tests.support.bucket import ObjectStore, refusal
from withstand_jobs.bucket import BucketUnavailable
from withstand_jobs.settings import SettingsError

ROLE = "arn:aws:iam::123456789012:role/withstand"
BY_IDENTITY = {"s3_workload_identity": "true", "s3_access_key_id": "", "s3_secret_access_key": ""}


@pytest.fixture
def store():
    with ObjectStore() as store:
        store.bucket().put("there", b"abc")
        yield store


@pytest.mark.parametrize("rights", ["put get delete", "put get delete list"])
def test_a_missing_object_is_told_with_or_without_the_right_to_list(store, rights):
    store.rights = set(rights.split())
    assert store.bucket().get("missing", 0, 3) is None and store.bucket().get("there", 1, 2) == b"bc"


def test_keys_that_may_only_read_tell_a_missing_object_once_others_have_left_the_probe(store):
    store.rights = {"get"}
    with pytest.raises(BucketUnavailable):
        store.bucket().get("missing", 0, 3)
    store.rights = {"get", "put"}
    store.bucket().get("missing", 0, 3)
    store.rights = {"get"}
    assert store.bucket().get("missing", 0, 3) is None


def test_a_refusal_is_never_taken_for_a_loss(store):
    assert store.bucket().get("missing", 0, 3) is None
    with pytest.raises(BucketUnavailable, match="InvalidAccessKeyId"):
        store.bucket(s3_access_key_id="mistyped").get("there", 0, 3)
    for answer in (refusal(403, "InvalidObjectState"), refusal(403, "AccessDenied", "may not perform kms:Decrypt")):
        store.quirk = lambda request, answer=answer: answer if request.path.endswith("there") else None
        with pytest.raises(BucketUnavailable):
            store.bucket().get("there", 0, 3)
    store.rights = {"put", "delete"}
    with pytest.raises(BucketUnavailable, match="AccessDenied"):
        store.bucket().get("there", 0, 3)


def test_objects_are_deleted_from_a_store_with_no_bulk_delete_that_minds_a_missing_one(store):
    def quirk(request):
        if request.method == "POST":
            return refusal(501, "NotImplemented")
        return refusal(404, "NoSuchKey") if request.path.endswith("missing") else None

    store.quirk = quirk
    store.bucket().delete(["missing", "there"])
    assert not store.sizes()
    with pytest.raises(BucketUnavailable):
        store.bucket(s3_url="s3://mistyped").delete(["there"])


@pytest.mark.parametrize(
    "name, value",
    [
        ("AWS_ENDPOINT_URL_S3", "{other}"),
        ("AWS_ENDPOINT_URL", "{other}"),
        ("AWS_SESSION_TOKEN", "another program's"),
        ("AWS_SKIP_SIGNATURE", "true"),
        ("AWS_VIRTUAL_HOSTED_STYLE_REQUEST", "true"),
        ("AWS_SERVER_SIDE_ENCRYPTION", "nonsense"),
        ("AWS_CONFIG_FILE", "{profile}"),
        ("AWS_SHARED_CREDENTIALS_FILE", "{profile}"),
    ],
)
def test_what_is_set_for_other_programs_changes_nothing(store, monkeypatch, tmp_path, name, value):
    with ObjectStore() as other:
        endpoint, profile = other.variables["WITHSTAND_S3_ENDPOINT"], tmp_path / "profile"
        profile.write_text(f"[default]\nendpoint_url = {endpoint}\naws_session_token = other\n")
        other.rights = set()
        value = value.format(other=endpoint, profile=profile)
        monkeypatch.setenv("AWS_PROFILE", "default")
        monkeypatch.setenv(name, value)
        assert store.bucket().get("there", 0, 3) == b"abc" and os.environ[name] == value


@pytest.fixture
def platform(store, tmp_path, monkeypatch):
    """Gives the key `lent` for the token in its file, as STS does and as the agent of EKS Pod Identity does."""
    store.session_tokens = {"lent": "session"}
    lent = {"AccessKeyId": "lent", "SecretAccessKey": "secret", "Expiration": "2100-01-01T00:00:00Z"}

    @Request.application
    def answer(request):
        if request.headers.get("Authorization") == "signed-by-the-cluster":
            return Response(json.dumps(lent | {"Token": "session"}))
        if (request.values.get("WebIdentityToken"), request.values.get("RoleArn")) != ("signed-by-the-cluster", ROLE):
            return refusal(403, "AccessDenied")
        keys = "".join(f"<{name}>{text}</{name}>" for name, text in (lent | {"SessionToken": "session"}).items())
        result = f"<AssumeRoleWithWebIdentityResult><Credentials>{keys}</Credentials></AssumeRoleWithWebIdentityResult>"
        return Response(f"<AssumeRoleWithWebIdentityResponse>{result}</AssumeRoleWithWebIdentityResponse>")

    for name in [name for name in os.environ if name.startswith(("AWS_ROLE", "AWS_WEB", "AWS_CONTAINER"))]:
        monkeypatch.delenv(name)
    authority, token = Authority(tmp_path), tmp_path / "token"
    token.write_text("signed-by-the-cluster")
    server = make_server("127.0.0.1", 0, answer, threaded=True, ssl_context=authority.server_context())
    thread = threading.Thread(target=server.serve_forever, args=[0.02])
    thread.start()
    url = f"https://127.0.0.1:{server.port}"
    store.variables |= {"WITHSTAND_CA_FILE": authority.file, "WITHSTAND_S3_STS_ENDPOINT": url}
    yield url, token
    server.shutdown()
    thread.join()


@pytest.mark.parametrize("way", ["web identity", "pod identity"])
def test_a_workload_identity_is_used_only_when_it_is_asked_for(store, platform, monkeypatch, way):
    url, token = platform
    variables = {
        "web identity": {"AWS_ROLE_ARN": ROLE, "AWS_WEB_IDENTITY_TOKEN_FILE": token},
        "pod identity": {"AWS_CONTAINER_CREDENTIALS_FULL_URI": url, "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE": token},
    }
    for name, value in (variables[way] | {"AWS_ACCESS_KEY_ID": "other", "AWS_SECRET_ACCESS_KEY": "other"}).items():
        monkeypatch.setenv(name, str(value))
    assert store.bucket(**BY_IDENTITY).get("there", 0, 3) == b"abc"
    with pytest.raises(BucketUnavailable, match="InvalidAccessKeyId"):
        store.bucket().get("there", 0, 3)
    with pytest.raises(SettingsError, match="WITHSTAND_S3_ACCESS_KEY_ID"):
        store.bucket(**BY_IDENTITY | {"s3_workload_identity": ""})

    token.write_text("signed-by-nobody")
    with pytest.raises(BucketUnavailable) as refused:
        store.bucket(**BY_IDENTITY).get("there", 0, 3)
    assert "signed-by-nobody" not in str(refused.value)


def test_a_workload_identity_that_is_absent_or_comes_with_keys_is_refused_at_the_start(store, platform):
    with pytest.raises(SettingsError, match="AWS_WEB_IDENTITY_TOKEN_FILE"):
        store.bucket(**BY_IDENTITY)
    with pytest.raises(SettingsError, match="Keep one"):
        store.bucket(s3_workload_identity="true")
