import io
import zipfile
from dataclasses import replace
from datetime import timedelta

import fastexcel

from dashboards.exports.workbook import rota_workbook
from dashboards.rota import RotaLine, read_rota
from schemas.settings.hotel import HotelSettings
from tests.dashboards.builders import MARKUP, MONDAY, SATURDAY
from warehouse.readers import read_hotel

STAFF = """employee_id,department,role,hourly_rate,contract_hours
007,front_office,receptionist,20,40
../x,front_office,receptionist,20,40
E3,front_office,receptionist,20,40
E4,front_office,night_auditor,20,40
"""


def rota_of(published, hotel_id="A"):
    return read_rota(published, published.hotels[hotel_id])


def cells(workbook):
    return fastexcel.read_excel(workbook).load_sheet("Front office", header_row=None).to_polars().rows()


def part(workbook, name):
    return zipfile.ZipFile(io.BytesIO(workbook)).read(f"xl/{name}.xml").decode()


def edited(workbook, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(file, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    return file.getvalue()


def read_back(folder, workbook):
    data = folder / "data" / "A"
    data.mkdir(parents=True)
    (data / "staff.csv").write_text(STAFF)
    (data / "occupancy.csv").write_text("date,rooms_occupied,arrivals,departures\n2027-11-05,50,10,10\n")
    (data / "roster-A.xlsx").write_bytes(workbook)
    inputs = read_hotel(folder, "A", HotelSettings(rooms=100, timezone="America/New_York"))
    assert not inputs.errors
    return inputs


def test_the_rota_has_names_and_local_times_as_text_and_no_pay(published):
    workbook = rota_workbook(rota_of(published))
    title, facts, _, headers, *people = cells(workbook)
    assert title[0] == "Front office · Anchor"
    assert "synthetic" in facts[0]
    assert headers[:3] == ("Employee ID", "Name", "Role")
    early = "07:00-15:30\n(30 at 11:00)"
    assert people == [
        ("../x", MARKUP, "Receptionist", early, "OFF", early),
        ("007", "=1+1", "Receptionist", "23:00-07:00", "OFF", "AL"),
        ("E3", "Zoë, O'Neil; Jr", "Receptionist", "18:00-01:30", "OFF", "N/A"),
    ]
    assert "<f>" not in part(workbook, "worksheets/sheet1")


def test_a_name_like_the_files_own_markup_stays_text_and_an_unplanned_person_is_not_off(published):
    rota = rota_of(published)
    facts = {"employee_id": "S1", "name": "<r><t>x</t></r>", "role": "therapist", "is_carried": True}
    rota.departments["front_office"].append(RotaLine(facts))
    _, name, _, *days = cells(rota_workbook(rota))[-1]
    assert name.strip() == facts["name"]
    assert not any(days)


def test_it_prints_one_landscape_page_wide_or_a_page_a_fortnight(published):
    rota = rota_of(published)
    sheet = part(rota_workbook(rota), "worksheets/sheet1")
    assert 'orientation="landscape"' in sheet
    assert 'fitToPage="1"' in sheet
    longer = replace(rota, hotel=replace(rota.hotel, last_date=SATURDAY + timedelta(days=27)))
    assert '<colBreaks count="1" manualBreakCount="1"><brk id="17"' in part(
        rota_workbook(longer), "worksheets/sheet1"
    )


def test_a_hotel_with_no_staff_file_gets_a_rota_of_posts(published):
    _, facts, _, _, first, *_ = cells(rota_workbook(rota_of(published, "C")))
    assert "posts, not people" in facts[0]
    assert first[0] == "receptionist-1"


def test_an_edited_rota_reads_back_as_a_roster(published, tmp_path):
    workbook = edited(rota_workbook(rota_of(published)), "18:00-01:30", "15:00-23:00 (45)")
    roster = read_back(tmp_path, workbook).roster.sort("employee_id", "date")
    assert roster.select(
        "employee_id", "date", "start", "end", roster["break_minutes"].fill_null(0)
    ).rows() == [
        ("../x", SATURDAY, 7 * 60, 15 * 60 + 30, 30),
        ("../x", MONDAY, 7 * 60, 15 * 60 + 30, 30),
        ("007", SATURDAY, 23 * 60, 31 * 60, 0),
        ("E3", SATURDAY, 15 * 60, 23 * 60, 45),
    ]


def test_a_shift_in_another_role_reads_back_in_that_role(published, tmp_path):
    rota = rota_of(published)
    duties = next(member for member in rota.departments["front_office"] if member.id == "007").duties
    duties[SATURDAY] = [replace(duties[SATURDAY][0], role="night_auditor")]
    roster = read_back(tmp_path, rota_workbook(rota)).roster
    assert roster.filter(employee_id="007")["role"].to_list() == ["night_auditor"]
