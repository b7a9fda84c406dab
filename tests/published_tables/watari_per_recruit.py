from tests.published import published
from tests.published_tables.row import Row
from xlvpa.examples import takabe
from xlvpa.methods.advice.per_recruit import per_recruit
from xlvpa.methods.advice.schedule import make_schedule

SOURCE = "Watari (2006), table 5.4, area 2-3"
POINTS = ("F0.1", "F50%SPR", "F40%SPR", "F30%SPR")


def rows():
    table = published("watari2006")["per_recruit_area_2_3"]
    columns = takabe.by_age()
    schedule = make_schedule(first_age=columns.pop("age")[0], **columns)
    points, F = per_recruit(schedule).points, schedule.current_F
    return [
        *(Row(SOURCE, name, table[name], points[name].F, absolute=0.01) for name in POINTS),
        Row(
            SOURCE,
            "%SPR at current F",
            table["percent_SPR_current"],
            float(schedule.percent_spr(F)),
            absolute=0.2,
        ),
        Row(
            SOURCE,
            "YPR at current F (g)",
            50.8,
            float(schedule.ypr(F)),
            note="The thesis's weights at age give 5% less than it prints. The cause is not known; "
            "the values of F do not depend on the scale of YPR.",
        ),
        Row(
            SOURCE,
            "SPR at current F (g)",
            135.4,
            float(schedule.spr(F)),
            note="The thesis's weights at age give 0.4% more than it prints.",
        ),
    ]
