"""Slips in the settings that would otherwise change a plan without a word."""

import pytest

from schemas.errors import InnshiftError
from warehouse.portfolio import load_settings

HOTEL = '[hotels.H1]\nrooms = 50\ntimezone = "UTC"\n'


def load(folder, text):
    (folder / "innshift.toml").write_text(HOTEL + text)
    return load_settings(folder).hotels["H1"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "[departments.Housekeeping]",
            "departments.Housekeeping: unknown department. Did you mean housekeeping?",
        ),
        ("[departments.houskeeping.rules]\nmin_rest_hours = 12", "Did you mean housekeeping?"),
        ('[hotels.H1.departments."Front Office"]', "Did you mean front_office?"),
        ('[departments.housekeeping.roles."Room Attendant"]', "write this role as room_attendant"),
        ("[pay]\nhourly_rates = { Receptionist = 15 }", "write this role as receptionist"),
        ("[pay]\nnight_premium = 10", "For 10%, write 0.1."),
        ("[pay]\non_costs = 24", "For 24%, write 0.24."),
    ],
)
def test_a_slip_is_refused_with_its_cure(tmp_path, text, said):
    with pytest.raises(InnshiftError) as refusal:
        load(tmp_path, text)
    assert said in str(refusal.value)


@pytest.mark.parametrize("name", ["spa", "housekeeping_2", "back_office", "front_desk", "engineering"])
def test_a_department_of_the_hotels_own_is_accepted(tmp_path, name):
    assert list(load(tmp_path, f"[departments.{name}]").departments) == [name]
