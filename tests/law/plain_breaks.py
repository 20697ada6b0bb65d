"""A plain reading of each law's breaks, minute by minute. It uses nothing of innshift's."""

import re
from collections import defaultdict
from datetime import UTC, timedelta

MINUTE = timedelta(minutes=1)
WORK, OFF = "w", "."


def faults(law, day, start=0, age=30):
    """What the day breaks. It has a letter for each minute, the first at the minute `start` of the clock."""
    worked, rests = day.count(WORK), [len(rest) for rest in day.split(WORK) if rest]
    longest = max(rests, default=0)

    def stretch(least):
        return max(map(len, re.split(rf"\.{{{least},}}", day)))

    def off_between(opens, closes):
        return max(map(len, day[opens * 60 - start : closes * 60 - start].split(WORK)))

    kept = {}
    if law == "DE":
        total = sum(rest for rest in rests if rest >= 15)
        kept["ArbZG 4, length"] = total >= (45 if worked > 540 else 30 if worked > 360 else 0)
        kept["ArbZG 4, time"] = worked <= 360 or stretch(15) <= 360
        if age < 18 and worked > 270:
            kept["JArbSchG 11(1)"] = total >= (60 if worked > 360 else 30)
            kept["JArbSchG 11(2)"] = stretch(15) <= 270 and OFF not in day[:60] + day[-60:]
    elif law == "PT":
        most = 240 if age < 16 else 270 if age < 18 else 360 if worked > 600 else 300
        kept["CT 213 and 77"] = worked <= most or stretch(60) <= most
    elif law == "ES":
        most, least = (270, 30) if age < 18 else (360, 15)
        kept["ET 34.4"] = worked <= most or stretch(least) <= most
    elif law == "FR":
        kept["L3121-16"] = worked < 360 or (longest >= 20 and stretch(20) <= 360)
        kept["L3162-3"] = age >= 18 or worked <= 270 or stretch(30) <= 270
    elif law in ("UK", "EU"):
        kept["adults"] = worked <= 360 or longest >= (20 if law == "UK" else 15)
        kept["the young"] = age >= 18 or worked <= 270 or longest >= 30
    elif law == "US-CA":
        kept["512, first meal"] = worked <= 300 or stretch(30) <= 300
        kept["512, second meal"] = worked <= 600 or sum(rest >= 30 for rest in rests) >= 2
    elif law == "US-NY" and worked > 360:
        end = start + len(day)
        kept["162, a meal"] = longest >= 30
        kept["162(2)"] = not (start <= 11 * 60 and end >= 14 * 60) or off_between(11, 14) >= 30
        kept["162(3)"] = not (start < 11 * 60 and end > 19 * 60) or off_between(17, 19) >= 20
    return [article for article, is_kept in kept.items() if not is_kept]


def written_out(spans, breaks):
    """The day of someone who is on site during `spans`. Both are pairs of minutes."""
    return "".join(
        WORK if any(a <= at < b for a, b in spans) and not any(a <= at < b for a, b in breaks) else OFF
        for at in range(min(spans)[0], max(spans)[1])
    )


def faults_in_plan(rows, plan, law, zone, ages=None):
    """(person, date, article) for a plan, from the `rows` that a query of its views gives."""
    times = defaultdict(lambda: {"roster": [], "breaks": []})
    for view in ("roster", "breaks"):
        query = f"SELECT employee_id, date, starts_at, ends_at FROM {view} WHERE plan = '{plan}'"
        for person, when, *span in rows(query):
            times[person, when][view].append([at.astimezone(UTC) for at in span])
    found = []
    for (person, when), views in times.items():
        first = min(views["roster"])[0]
        day = written_out(
            *([[(at - first) // MINUTE for at in span] for span in each] for each in views.values())
        )
        clock = first.astimezone(zone)
        age = (ages or {}).get(person, 30)
        found += [(person, when, each) for each in faults(law, day, clock.hour * 60 + clock.minute, age)]
    return found
