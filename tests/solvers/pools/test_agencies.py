from tests.solvers.pools.town import FRI, MON, ROOMS, SAT, THU, TUE, WED, WEEKDAYS, Town


def with_agency(folder, terms="", rate=28, roles='["receptionist"]'):
    agency = f'[[agencies]]\nname = "temps"\nroles = {roles}\nhourly_rate = {rate}\n{terms}'
    return Town(folder, "H", settings=f"pay.on_costs = 0.1\n{agency}").employs("H", "A").needs("H", WEEKDAYS)


def ordered(town, plan="optimized"):
    return [day for (day,) in town.rows("roster", "day", plan=plan, agency="temps")]


def test_an_agency_is_used_after_cheaper_ways_and_is_never_headcount(tmp_path):
    town = with_agency(tmp_path).employs("H", "B", hours=0, rate=22).needs("H", [WED], people=2).plan()

    assert ordered(town) == [WED]
    # On-costs fall on the two employees alone: (800 + 8 × 22) × 1.1 + 8 × 28.
    assert float(town.total("cost")) == 1297.6
    assert [town.total(each) for each in ("headcount", "fte", "agency_hours", "agency_cost")] == [
        2,
        1.2,
        8,
        224,
    ]
    assert town.rows("team", "employee_id", plan="optimized") == [("A",), ("B",)]


def test_the_daily_cap_holds_over_all_departments(tmp_path):
    town = with_agency(tmp_path, "max_people_per_day = 2", roles='["receptionist", "room_attendant"]')
    town.needs("H", [WED], people=2).needs("H", [WED, THU], job=ROOMS).plan()
    assert (ordered(town), town.total("short_hours")) == ([WED, WED, THU], 8)


def test_it_works_no_shift_below_its_least(tmp_path):
    town = with_agency(tmp_path, "min_shift_hours = 8.5").needs("H", [WED]).plan()
    assert (ordered(town), town.total("short_hours")) == ([], 8)


def test_inside_the_notice_nothing_is_ordered_or_cancelled(tmp_path):
    town = with_agency(tmp_path, "notice_days = 2").needs("H", [TUE, THU]).plan()
    assert (ordered(town), town.total("short_hours")) == ([THU], 8)

    town.files["H", "demand"].clear()
    town.needs("H", WEEKDAYS).needs("H", [WED, FRI]).plan(first=WED)
    assert (ordered(town), town.total("short_hours")) == ([THU, FRI], 8)


def test_right_sized_buys_a_peak_and_hires_for_steady_work(tmp_path):
    town = with_agency(tmp_path).needs("H", [MON]).plan()
    assert (town.total("headcount", "right_sized"), ordered(town, "right_sized")) == (1, [MON])
    assert sum(amount for (amount,) in town.rows("saving_parts", "amount")) == -224

    town.needs("H", [TUE, WED, THU, SAT]).plan()  # 40 h cost 1,120 from the agency, and 880 as a post
    assert (town.total("headcount", "right_sized"), ordered(town, "right_sized")) == (2, [])


def test_a_role_that_nobody_needs_is_a_warning(tmp_path):
    assert "temps is not used for waiter" in with_agency(tmp_path, roles='["waiter"]').plan().warnings()


def test_its_people_get_the_required_break(tmp_path):
    town = with_agency(tmp_path)
    town.settings = f"rules.required_breaks = [{{ after_hours = 6, minutes = 30 }}]\n{town.settings}"
    town.needs("H", [WED]).plan()
    assert (ordered(town), town.total("short_hours")) == ([WED], 0)
    assert len(town.rows("breaks", "starts_at", plan="optimized")) == 6


def test_each_hotel_of_a_pool_has_its_own_order_which_stands(tmp_path):
    town = Town(tmp_path, settings='[[agencies]]\nname = "temps"\nroles = ["receptionist"]\nhourly_rate = 28')
    for hotel in "AB":
        town.employs(hotel, f"{hotel}1").needs(hotel, [THU], people=2)
    first = [row for row in town.plan().roster() if row[0].startswith("temps")]

    assert sorted((person[-2:], day, hotel) for person, day, hotel in first) == [
        ("@A", THU, "A"),
        ("@B", THU, "B"),
    ]
    assert [row for row in town.plan(first=TUE).roster() if row[0].startswith("temps")] == first
