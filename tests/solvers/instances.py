"""Small synthetic instances in the Curtois format."""

import random

# Two people work at most three of the seven days each, and every day wants one person. So one day goes
# short (100). A asks for day 0, which is their day off (2). Days 1-3 and 4-6 meet everything else: 102.
TINY = """\
# A comment
SECTION_HORIZON
7

SECTION_SHIFTS
E,480,
L,480,E

SECTION_STAFF
A,E=7|L=0,1440,960,5,2,2,1
B,E=7|L=7,1440,960,5,2,2,1

SECTION_DAYS_OFF
A,0

SECTION_SHIFT_ON_REQUESTS
A,0,E,2

SECTION_SHIFT_OFF_REQUESTS
B,1,E,3

SECTION_COVER
""" + "".join(f"{day},E,1,100,1\n" for day in range(7))
TINY_OPTIMUM = 102


def random_instance(seed, people=6, days=14):
    chance = random.Random(seed)
    staff = [
        f"P{index},E={days}|L={chance.randint(1, days // 3)}|N={chance.randint(0, days // 5)},"
        f"{days * 300},{days * 200},5,{chance.randint(1, 2)},2,{days // 14 + 1}"
        for index in range(people)
    ]
    wishes = [
        f"P{index},{chance.randrange(days)},{chance.choice('ELN')},{chance.randint(1, 3)}"
        for index in range(people)
        for _ in range(days // 4)
    ]
    cover = [f"{day},{name},{chance.randint(0, people // 3)},100,1" for day in range(days) for name in "ELN"]
    shifts = ["E,480,", "L,480,E", "N,600,E|L"]
    sections = {
        "HORIZON": [str(days)],
        "SHIFTS": shifts,
        "STAFF": staff,
        "SHIFT_ON_REQUESTS": wishes,
        "COVER": cover,
    }
    return "\n".join(line for name, rows in sections.items() for line in (f"SECTION_{name}", *rows))
