import pytest

from withstand_jobs.callbacks import refusal
from withstand_jobs.settings import Settings, SettingsError

URLS = {"WITHSTAND_DATABASE_URL": "postgresql://u:p@db/w", "WITHSTAND_REDIS_URL": "redis://r/0"}


def test_lists_and_numbers_are_read():
    given = {"WITHSTAND_CORS_ORIGINS": "https://A.example/, http://b.example:81", "WITHSTAND_LEASE_S": "30"}
    settings = Settings.from_environment(URLS | given)
    assert (settings.cors_origins, settings.lease_s) == (("https://a.example", "http://b.example:81"), 30)
    assert settings.callback_hosts == () and not settings.public_lookups


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("LEASE_S", "nan", "from 2 to 3600"),
        ("MAX_ATTEMPTS", "2.5", "whole number"),
        ("CORS_ORIGINS", "*", "https://portal"),
        ("PUBLIC_LOOKUPS", "maybe", "true or false"),
        ("RETENTION_DAY", "3", "Did you mean WITHSTAND_RETENTION_DAYS"),
        ("DATABASE_URL", "", "is not set"),
        ("DATABASE_URL", "mysql://u:hunter2@db/w", "postgresql://"),
    ],
)
def test_a_bad_setting_is_named_and_never_repeated(name, value, said):
    with pytest.raises(SettingsError, match=f"WITHSTAND_{name} .*{said}") as raised:
        Settings.from_environment(URLS | {f"WITHSTAND_{name}": value})
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://Portal.example/hook?a=1", True),
        ("http://portal.example:9/", True),
        ("https://other.example:8443/", True),
        ("https://other.example/", False),
        ("https://portal.example.unlisted.example/", False),
        ("https://portal.example@unlisted.example/", False),
        ("https://portal.example\\@unlisted.example/", False),
        ("https://portal.example/\r\nHost: x", False),
        ("ftp://portal.example/", False),
    ],
)
def test_a_callback_url_must_name_a_listed_host(url, allowed):
    assert (refusal(url, ["portal.example", "other.example:8443"]) is None) == allowed
