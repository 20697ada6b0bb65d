"""Whatever block a message prints, completing it as told and pasting it at the end gets the file read."""

import json
import re
import tomllib

import pytest

from schemas.inputs import FILE_COLUMNS
from tests.warehouse.readers.builders import STAFF, cells, portfolio, read_all, sample, told, values, workbook
from tests.warehouse.readers.test_layouts import CASES, COLUMNS
from warehouse.readers.layouts.catalogue import export_layouts

HOTEL = "[hotels.H]"
LONG = "Early duty at the reception, the switchboard and the porter's lodge, by arrangement"


def completed(block, answers):
    """`answers` gives a header for each column left blank, and a meaning for each value to place."""
    header, line = block.split("\n")
    line, _, to_place = line.partition("  # place ")
    ((key, value),) = tomllib.loads(line).items()
    for word in json.loads(to_place or "[]"):
        if key == "titles":
            value += [word] if answers.get(word) == "ours" else []
        else:
            value.setdefault(answers[word], []).append(word)
    if key == "columns":
        for column, own in value.items():
            answer = answers.get(column, "")
            value[column] = [each or answer for each in own] if isinstance(own, list) else own or answer
    if isinstance(value, dict):
        pairs = ", ".join(f"{json.dumps(name)} = {json.dumps(each)}" for name, each in value.items())
        return f"{header}\n{key} = {{ {pairs} }}"
    return f"{header}\n{key} = {json.dumps(value)}"


def follow(folder, files, answers, settings=HOTEL):
    """Do as the messages say until none has a block. Gives the hotel as it is then read."""
    portfolio(folder, settings, files)
    for _ in range(5):
        inputs = read_all(folder, may_write=False)["H"]
        blocks = [
            found[1] for issue in inputs.issues if (found := re.search(r"\n(\[.*\]\n.*)", issue.advice))
        ]
        if not blocks:
            assert not inputs.errors, told(inputs)
            return inputs
        with (folder / "innshift.toml").open("a", encoding="utf-8") as file:
            file.writelines(f"\n{completed(block, answers)}\n" for block in dict.fromkeys(blocks))
    raise AssertionError(f"The advice leads nowhere:\n{told(inputs)}")


@pytest.mark.parametrize(("kind", "name", "layout_name", "expected"), CASES, ids=[case[1] for case in CASES])
def test_every_layout_with_its_headers_changed(tmp_path, kind, name, layout_name, expected):
    (layout,) = (each for each in export_layouts() if each.name == layout_name)
    text = sample(name).decode()
    answers = {**layout.required, **layout.optional}
    changed = "start" if kind == "roster" else "date" if kind == "occupancy" else "arrival"
    if changed not in answers:  # made from columns that no setting can name
        broken = {"H/reservations.csv": text.replace("LeadTime", "Lead")}
        assert "headed 'LeadTime'" in told(read_all(portfolio(tmp_path, HOTEL, broken))["H"])
        return
    text = re.sub(rf"(?m)(^|[,;\t]){re.escape(answers[changed])}(?=[,;\t\r\n])", r"\1Our word", text)
    answers = {column: title for column, title in answers.items() if column in FILE_COLUMNS[kind]}
    inputs = follow(tmp_path, {"H/staff.csv": STAFF, f"H/{kind}.csv": text}, answers | {changed: "Our word"})
    assert values(getattr(inputs, kind), *COLUMNS[kind]) == expected


@pytest.mark.parametrize("place", ["H/", ""])
def test_bookings_in_german_from_first_to_last(tmp_path, place):
    text = f"""Gast;Anreise;Abreise;Zustand;Anzahl Zimmer;Buchungsdatum
Ada Quill;01.02.2026;03.02.2026;Fest;2;05.01.2026
Cleo Vance;04.02.2026;05.02.2026;{LONG.replace(",", "").lower()};1;06.01.2026
"""
    answers = {"arrival": "Anreise", "departure": "Abreise", "Fest": "confirmed"}
    answers[LONG.replace(",", "").lower()] = "cancelled"
    inputs = follow(tmp_path, {f"{place}reservations.csv": text}, answers)
    assert values(inputs.reservations, "arrival", "status", "rooms", "booked_on") == [
        ("2026-02-01", "confirmed", 2, "2026-01-05"),
        ("2026-02-04", "cancelled", 1, "2026-01-06"),
    ]


def test_a_time_clock_with_names_is_offered_name(tmp_path):
    clock = "User,In Date,Punch In,Punch Out\nTom Reed,03/23/2026,7:02 AM,3:05 PM\n"
    answers = {"name": "User", "date": "In Date", "start": "Punch In", "end": "Punch Out"}
    inputs = follow(tmp_path, {"H/staff.csv": STAFF, "H/roster.csv": clock}, answers)
    assert values(inputs.roster, "employee_id", "date") == [("012", "2026-03-23")]


def test_names_that_are_mapped_as_ids_are_found(tmp_path):
    clock = "User,date,start,end\nTom Reed,03/23/2026,7:02 AM,3:05 PM\n"
    settings = f'{HOTEL}\nfiles.roster.columns = {{ employee_id = "User" }}'
    inputs = follow(tmp_path, {"H/staff.csv": STAFF, "H/roster.csv": clock}, {}, settings)
    assert values(inputs.roster, "employee_id") == [("012",)]


def test_a_long_rota_code_is_offered_whole_and_adds_to_the_codes_already_set(tmp_path):
    rota = f'Name,2026-03-02,2026-03-03,2026-03-04\nTom Reed,"{LONG}",X,Frei\n'
    settings = f'{HOTEL}\n[hotels.H.files.roster]\ncodes = {{ off = ["X"] }}'
    answers = {LONG: "07:00-15:00", "Frei": "off"}
    inputs = follow(tmp_path, {"H/staff.csv": STAFF, "H/roster.csv": rota}, answers, settings)
    assert values(inputs.roster, "date", "start", "end") == [("2026-03-02", 420, 900)]


def test_two_hotels_in_one_file(tmp_path):
    text = "hotel,arrival,departure\n" + "Alder House,2026-03-10,2026-03-11\n" * 4
    text += "Birch Lodge,2026-03-10,2026-03-11\n" * 6
    inputs = follow(tmp_path, {"H/reservations.csv": text}, {"Alder House": "ours"})
    assert inputs.reservations.height == 4 and not inputs.issues


def test_a_shared_file_whose_hotel_column_has_another_name(tmp_path):
    text = "Betrieb,arrival,departure\nH,2026-03-10,2026-03-11\nG,2026-03-10,2026-03-11\n"
    inputs = follow(tmp_path, {"reservations.csv": text}, {"hotel": "Betrieb"}, f"{HOTEL}\n[hotels.G]")
    assert inputs.reservations.height == 1


def test_two_files_of_one_kind_with_different_headers(tmp_path):
    files = {
        "H/reservations_1.csv": "Anreise,Abreise,Zustand\n2026-03-10,2026-03-11,Cancelled\n",
        "H/reservations_2.csv": "Entrada,Salida\n2026-04-10,2026-04-11\n",
    }
    mapping = 'columns = { arrival = "Anreise", departure = "Abreise", status = "Zustand" }'
    answers = {"arrival": "Entrada", "departure": "Salida"}
    inputs = follow(tmp_path, files, answers, f"{HOTEL}\n[hotels.H.files.reservations]\n{mapping}")
    assert sorted(values(inputs.reservations, "arrival", "status")) == [
        ("2026-03-10", "cancelled"),
        ("2026-04-10", "confirmed"),
    ]


def test_a_mapping_does_not_upset_the_empty_template_beside_the_export(tmp_path):
    files = {
        "H/reservations.csv": "arrival,departure\n",
        "H/reservations_pms.csv": "arrival,departure,NO_OF_ROOMS\n2026-03-10,2026-03-11,3\n",
    }
    assert values(follow(tmp_path, files, {}).reservations, "rooms") == [(3,)]


def test_staff_with_every_kind_of_remark(tmp_path):
    text = (
        STAFF.replace("front_office", "Reception")
        .replace("Tom Reed", "Ирина")
        .replace("ê", "e")
        .replace("ú", "u")
    )
    header, *rows = text.splitlines()
    text = f"{header},Locker,max_days_in_row\n" + "".join(f"{row},7,5\n" for row in rows)
    rota = "Name,2026-03-02,2026-03-03\nMina Okafor,7am-3pm Switchboard,\n"
    settings = f'{HOTEL}\n[hotels.H.departments.front_office]\ntitles = ["Desk"]'
    inputs = follow(tmp_path, {"H/staff.csv": text.encode("cp1251"), "H/roster.csv": rota}, {}, settings)
    assert not inputs.issues, told(inputs)
    assert values(inputs.staff, "name", "department", "max_days_in_a_row")[1:] == [
        ("Ирина", "housekeeping", "5"),
        ("Mina Okafor", "front_office", "5"),
    ]


def test_requests_and_a_sheet_that_is_no_input(tmp_path):
    requests = [["Wer", "Tag", "Art", "Bemerkung"], ["012", "2026-03-02", "Urlaub", "x"]]
    files = {
        "H/staff.xlsx": workbook({"Staff": cells(STAFF), "Rates": [["a", "b", "c"], [1, 2, 3]]}),
        "H/requests.xlsx": workbook({"Requests": requests}),
    }
    inputs = follow(tmp_path, files, {"employee_id": "Wer", "date": "Tag", "kind": "Art", "Urlaub": "leave"})
    assert not inputs.issues and values(inputs.requests, "employee_id", "kind") == [("012", "leave")]


def test_any_other_table_that_is_declared_twice_is_still_an_error(tmp_path):
    with pytest.raises(Exception, match="twice"):
        read_all(portfolio(tmp_path, f"{HOTEL}\nrooms = 5\n{HOTEL}\nrooms = 6", {}))
