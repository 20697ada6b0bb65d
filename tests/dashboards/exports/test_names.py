import re

from hypothesis import example, given
from hypothesis import strategies as st

from dashboards.exports.names import file_stems, sheet_names


@given(st.sets(st.text(), max_size=6))
@example({"../x", "x", "/x", "..", "", "X", "CON", "a" * 300, "é", "e", "C:\\x"})
def test_stems_are_plain_and_distinct_on_any_file_system(ids):
    stems = file_stems(ids).values()
    assert len({stem.lower() for stem in stems}) == len(ids)
    assert all(re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,70}", stem) and stem != "CON" for stem in stems)


def test_a_plain_id_is_its_own_stem():
    assert file_stems(["007", "hk-12"]) == {"007": "007", "hk-12": "hk-12"}


def test_sheet_names_keep_to_excels_rules():
    names = sheet_names(["front_office", "Front office", "history", "'spa/gym[1]'", "?", "x" * 40, "x" * 41])
    expected = ["Front office", "Front office 2", "History 2", "spa gym 1", "Department"]
    assert list(names.values()) == [*expected, "X" + "x" * 30, "X" + "x" * 26 + " 2"]
