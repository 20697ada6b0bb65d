import pytest

from schemas.errors import SettingsError
from tests.warehouse.sources.builders import write_settings
from warehouse.portfolio import load_settings

FILE, SYSTEM = 'kind = "staff"\n', 'system = "cloudbeds"\nproperty = 1234\n'


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (FILE + 'url = "sftp://me:s3cret@files.example/*"', "take the password out"),
        (FILE + 'url = "http://files.example/?key=s3cret"', "begins with sftp:// or s3:// or https://"),
        (FILE + 'url = "sftp://me:s3cret/x@files.example/*"', "begins with"),
        (FILE + 'url = "sftp://me@files.example/*/a.csv"', "only in a file's name"),
        (FILE + 'url = "sftp://me@files.example/a.csv"', "needs key_file or password_env"),
        (FILE + 'url = "https://files.example/a"\nregion = "s3cret"', "no use for region"),
        ('url = "https://files.example/a"', "needs kind"),
        ('kind = "guests"\nurl = "https://files.example/a"', "choose from reservations"),
        (SYSTEM, "either key_env or key_file"),
        (SYSTEM + 'key_env = "cbat_s3cret"', "never the secret"),
        (SYSTEM + "key_env = cbat_s3cret", "not valid TOML"),
        (SYSTEM + 'key = "s3cret"', "unknown key"),
        (SYSTEM + 'key_env = "K"\nbase_url = "http://api.example"', "begins with https://"),
        (SYSTEM + 'key_env = "K"\nbase_url = "https://s3cret@api.example"', "no user"),
        (f'{SYSTEM}key_env = "K"\n[[hotels.H.sources]]\n{SYSTEM}key_env = "K"', "listed twice"),
        (f'{SYSTEM}key_env = "K"\n[[sources]]\n{SYSTEM}key_env = "K"', "one hotel's source"),
    ],
)
def test_a_slip_is_explained_and_no_secret_is_quoted(tmp_path, source, cause):
    with pytest.raises(SettingsError) as raised:
        load_settings(write_settings(tmp_path, source))
    assert cause in str(raised.value)
    assert "s3cret" not in str(raised.value)


def test_the_groups_sources_are_no_default_for_its_hotels(tmp_path):
    settings = load_settings(
        write_settings(tmp_path, FILE + 'url = "https://files.example/?s3cret"', "sources")
    )
    assert (len(settings.sources), settings.hotels["H"].sources) == (1, ())
    assert "s3cret" not in settings.model_dump_json() + repr(settings)
