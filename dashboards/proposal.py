"""The roster to post against today's: what the Roster page and the workbook of changes both show."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

from dashboards.published import Published, Row
from dashboards.rota import Rota, RotaLine, read_rota
from dashboards.wording import count, hours, money, words


@dataclass(frozen=True)
class ChangedDay:
    member: RotaLine
    day: date
    group: int
    old: str
    new: str

    @property
    def who(self) -> str:
        """The person's name, with where a visitor comes from."""
        return self.member.name + f" ({self.member.comes_from})" * bool(self.member.comes_from)


@dataclass(frozen=True)
class ProposedGroup:
    """Changes that can be made alone. `facts` is their row of the `change_groups` view."""

    facts: Row
    days: list[ChangedDay]

    @property
    def number(self) -> int:
        return int(self.facts["group_number"])

    @property
    def conditions(self) -> list[str]:
        """What else goes with the days that are listed."""
        later, loans = self.facts["later_days_changed"], self.facts["loans_changed"]
        said = {
            f"Also changes {count(later, 'day')} after the planned ones, in the same week.": later,
            f"Changes {count(loans, 'lent or borrowed shift')}, which the other side must agree to.": loans,
        }
        return [text for text, applies in said.items() if applies]

    def gains(self, currency: str) -> list[str]:
        """What it gains or loses, in the order that ranks the groups."""
        saving, covered = self.facts["saving"], self.facts["covered_hours"]
        mended, wishes = self.facts["breaches_mended"], self.facts["wishes_gained"]
        said = {
            f"mends {count(mended, 'broken rule')}": mended > 0,
            f"covers {hours(covered)} more": covered > 0.001,
            f"covers {hours(-covered)} less": covered < -0.001,
            f"saves {money(saving, currency)}": (saving or 0) >= 0.5,
            f"costs {money(-(saving or 0), currency)} more": (saving or 0) <= -0.5,
            "cost unknown": saving is None,
            f"meets {count(wishes, 'wish', 'wishes')}": wishes > 0,
            f"goes against {count(-wishes, 'wish', 'wishes')}": wishes < 0,
        }
        return [text for text, applies in said.items() if applies] or ["no money or cover by itself"]


@dataclass(frozen=True)
class Proposal:
    """`rota` is the roster to post. Its members' `changes` are here those to today's roster."""

    rota: Rota
    groups: dict[str, list[ProposedGroup]]  # by department, the most valuable first

    def changed_days(self, department: str) -> dict[tuple[str, date], ChangedDay]:
        groups = self.groups.get(department, ())
        days = (each for group in groups for each in group.days if not each.member.comes_from)
        return {(each.member.id, each.day): each for each in days}


def day_text(member: RotaLine | None, day: date) -> str:
    if member is None or not (duties := member.duties.get(day)):
        return "away" if member and day in member.absences else "off"
    roles = {duty.role for duty in duties} - {member.facts["role"]}
    return " / ".join(
        str(duty.span) + f" at {duty.elsewhere}" * bool(duty.elsewhere) for duty in duties
    ) + "".join(f" [{words(role)}]" for role in sorted(roles))


def read_proposal(published: Published, rota: Rota) -> Proposal | None:
    """The proposed changes to today's roster.

    None for any plan but `optimized`, and where no change to today's roster is proposed.
    """
    query = "SELECT * FROM change_groups WHERE hotel_id = ? ORDER BY department, group_number"
    if rota.plan != "optimized" or not (found := published.rows(query, rota.hotel.id)):
        return None
    rows: dict[tuple[str, str], dict[date, Row]] = defaultdict(dict)
    visits: dict[tuple[str, str], dict[date, Row]] = defaultdict(dict)
    query = "SELECT * FROM proposed_changes WHERE hotel_id = ? ORDER BY date"
    for row in published.rows(query, rota.hotel.id):
        (visits if row["comes_from"] else rows)[row["department"], row["employee_id"]][row["date"]] = row
    today = read_rota(published, rota.hotel, "current")
    groups = {(row["department"], row["group_number"]): ProposedGroup(row, []) for row in found}
    teams = {}
    for department, members in rota.departments.items():
        before = {member.id: member for member in today.departments.get(department, ())}
        teams[department] = [replace(each, changes=rows[department, each.id]) for each in members]
        for member in teams[department]:
            for day, row in member.changes.items():
                group, sides = groups[department, row["group_number"]], (before.get(member.id), member)
                old, new = (day_text(side, day) for side in sides)
                if old == new:  # only the unpaid break differs
                    old, new = (f"{old}, {_paid(side, day)} paid" for side in sides)
                group.days.append(ChangedDay(member, day, group.number, old, new))
    for (department, who), days in sorted(visits.items()):
        was, now = (
            next((line for line in side.visitors.get(department, ()) if line.id == who), None)
            for side in (today, rota)
        )
        for day, row in days.items():
            visitor = now or was or RotaLine({"employee_id": who, "name": None}, comes_from=row["comes_from"])
            old, new = (
                day_text(side, day) if side and day in side.duties else "not here" for side in (was, now)
            )
            group = groups[department, row["group_number"]]
            group.days.append(ChangedDay(visitor, day, group.number, old, new))
    by_department = defaultdict(list)
    for (department, _), group in groups.items():
        by_department[department].append(group)
    return Proposal(replace(rota, departments=teams), dict(by_department))


def _paid(member: RotaLine | None, day: date) -> str:
    return hours(sum(duty.paid_hours for duty in member.duties.get(day, ())) if member else 0)
