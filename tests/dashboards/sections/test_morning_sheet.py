from dashboards.sections.morning_sheet import Round, share_rooms


def shared(rounds, check_outs, stay_overs):
    share_rooms(rounds, check_outs, stay_overs, check_out=30, stay_over=15)
    return [(each.check_outs, each.stay_overs) for each in rounds]


def test_rooms_are_shared_by_the_time_on_duty():
    # 12 × 30 + 24 × 15 = 720 minutes, which is just the time of a whole shift and a half one.
    assert shared([Round(480, 480), Round(240, 240)], 12, 24) == [(8, 16), (4, 8)]


def test_someone_who_starts_after_check_in_gets_only_stay_overs():
    assert shared([Round(240, 240), Round(120, 0)], 6, 12) == [(6, 4), (0, 8)]
    assert shared([Round(120, 0)], 2, 1) == [(2, 1)]
