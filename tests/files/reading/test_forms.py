"""The exports of Google Forms and Microsoft Forms, and choices in words. A bar ends a row."""

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.market.places import places
from auctioneer.solvers import solve
from tests.files.reading import rewrites

ROOMS = "Ada,500,420,280|Ben,480,470,250|Cy,450,400,350"
GOOGLE, MICROSOFT = "2026/09/01 4:36:05 PM EST", "9/1/26 16:30:01,9/1/26 16:36:05"


def each_row(table, before="", after=""):
    rows = enumerate(table.split("|"), start=1)
    return "|".join((before + row + after).format(n=n, mail=f"p{n}@example.org") for n, row in rows)


def read(table, numbers="values", **options):
    return read_scenario(rewrites.read(table.replace("|", "\n"), numbers, **options).scenario)


def points(table, numbers="values", **options):
    return rewrites.refusal(table, read, numbers=numbers, **options).points


FORMS = [
    "Timestamp,What is your name?,Bid [A],Bid [B],Bid [C],Anything else?|"
    + each_row(ROOMS, f"{GOOGLE},", ",no"),
    "Zeitstempel,E-Mail-Adresse,Dein Name,Gebot [A],Gebot [B],Gebot [C]|"
    + each_row(ROOMS, "01.09.2026 16:36:05,{mail},"),
    "Timestamp,Score,Full name,A,B,C,Email|" + each_row(ROOMS, f"{GOOGLE},0 / 0,", ",{mail}"),
    "Timestamp,Username,Your name,A,B,C|" + each_row(ROOMS, GOOGLE + ",{mail},"),
    "ID,Start time,Completion time,Email,Name,A,B,C|" + each_row(ROOMS, f"{{n}},{MICROSOFT},{{mail}},"),
    "Id,Start time,Completion time,Email,Name,Last modified time,Your name,A,B,C|"
    + each_row(ROOMS, f"{{n}},{MICROSOFT},anonymous,,,"),
    "ID,Start time,Completion time,Email,Name,Total points,Quiz feedback,Name2,A,B,C,Points - C,Feedback - C|"
    + each_row(ROOMS, f"{{n}},{MICROSOFT},anonymous,,,,", ",,"),
    "ID,Startzeit,Fertigstellungszeit,E-Mail,Name,Zeitpunkt der letzten Änderung,A,B,C|"
    + each_row(ROOMS, f"{{n}},{MICROSOFT},{{mail}},")
    .replace("Ada,", "Ada,,")
    .replace("Ben,", "Ben,,")
    .replace("Cy,", "Cy,,"),
    "Timestamp,Your name,Bid [A],Bid [B],Bid [C],How sure are you?|" + each_row(ROOMS, f"{GOOGLE},", ",{n}"),
    "Timestamp,Your name,A,B,C,Student number,How old are you?|"
    + each_row(ROOMS, f"{GOOGLE},", ",90{n},2{n}"),
    "Timestamp,Total score,Your name,A,A [Score],A [Feedback],B,C|"
    + each_row("Ada,500,0,,420,280|Ben,480,0,,470,250|Cy,450,0,,400,350", f"{GOOGLE},0.00 / 0,"),
    "ID,Start time,Completion time,Email,Name,Your name,What do you bid?.A,What do you bid?.B,"
    "What do you bid?.C|" + each_row(ROOMS, f"{{n}},{MICROSOFT},anonymous,anonymous,"),
    "ID,Start time,Completion time,Email,Name,A,B,C|" + each_row(ROOMS, "{n},46266.68,46266.69,{mail},"),
    "ID,Startzeit,Fertigstellungszeit,E-Mail,Name,Gesamtpunktzahl,Quizfeedback,A,Punkte - A,Feedback - A,B,C|"
    + each_row(
        "Ada,0,,500,0,,420,280|Ben,0,,480,0,,470,250|Cy,0,,450,0,,400,350", f"{{n}},{MICROSOFT},{{mail}},"
    ),
]


@pytest.mark.parametrize("table", FORMS)
def test_only_a_forms_own_questions_are_asked_about(table):
    others = ["Anything else?", "How sure are you?", "Student number", "How old are you?"]
    if others := [each for each in others if each in table]:
        assert [point.column for point in points(table)] == others
    result = solve(read(table, ignore=others))
    assert result.prices == {"A": 100, "B": 50, "C": 0}
    assert result.allocation == {"Ada": {"A": 1}, "Ben": {"B": 1}, "Cy": {"C": 1}}


def test_namesakes_and_second_answers():
    table = "Timestamp,Email,Name,A,B|" + each_row("Ada,5,1|Ada,2,7", GOOGLE + ",{mail},")
    [point] = points(table)
    assert [solve(read(table, **each.options)).welfare for each in point.answers] == [12, 7, 5]
    table = "Timestamp,Email,Name,A,B|" + each_row("Ben,5,1|Benjamin,2,7", GOOGLE + ",b@example.org,")
    assert [each.name for each in read(table, **points(table)[0].advised).bidders] == ["Benjamin"]


def test_times_that_rows_share_may_be_markets():
    rows = "|".join(f"2026-01-01 0{hour}:00,{side},1,5" for hour in (1, 2) for side in ("buy", "sell"))
    assert [point.column for point in points(f"Timestamp,Side,Qty,Price|{rows}")] == ["Timestamp"]


@pytest.mark.parametrize(
    "table",
    [
        "Name,First pick,Second pick|Ada,Attic,Box|Ben,Box,attic|Cy,Cellar",
        "Name,1st choice,2nd choice|Ada,Room 1,Room 2|Ben,Room 2,Room 1|Cy,Room 3,none",
        "Timestamp,Your name,Order [A],Order [B],Order [C]|"
        + each_row("Ada,1st,2nd,3rd|Ben,2nd,First choice,|Cy,,,1st", f"{GOOGLE},"),
        "ID,Start time,Completion time,Email,Name,Put them in order|"
        + each_row("Ada,A;B;C;|Ben,B;A;C;|Cy,C;B;A;", f"{{n}},{MICROSOFT},{{mail}},"),
        "Name,Tutor,Second choice,First choice|Ada,Mr X,B,A|Ben,Mr X,A,B|Cy,Ms Y,No preference,C",
        'Name,Order|Ada,"A, B, C"|Ben,"B, A, C"|Cy,"C, B, A"',
        'Name,Order|Ada,"[""A"",""B""]"|Ben,"[""B"",""A""]"|Cy,"[""C"",""A""]"',
        "Timestamp,Name,Projects [1st choice],Projects [2nd choice]|"
        + each_row("Ada,A,B|Ben,B,A|Cy,C,A", f"{GOOGLE},"),
    ],
)
def test_choices_in_words(table):
    scenario = read(table, "ranks", ignore=["Tutor"] * ("Tutor" in table))
    assert [place.rank for place in places(scenario, solve(scenario).allocation)] == [1, 1, 1]


def test_goods_lose_the_words_that_their_questions_share():
    asked = ",".join(f"What do you bid for the {room}?" for room in ("Attic", "Box room", "Cellar"))
    scenario = read(f"Timestamp,Your name,{asked}|" + each_row(ROOMS, f"{GOOGLE},"))
    assert solve(scenario).prices == {"Attic": 100, "Box room": 50, "Cellar": 0}


def test_a_choice_that_is_nearly_another_is_asked_about():
    table = "Name,1st choice,2nd choice|Ada,Robotics,Room 1|Ben,Robotcs,Room 2|Cy,Room A,Robotics"
    [point] = points(table, "ranks")
    same, apart = (read(table, "ranks", **each.options) for each in point.answers)
    assert (same.bidders[1].ranks, len(same.goods), len(apart.goods)) == ({"Robotics": 1, "Room 2": 2}, 4, 5)


def test_far_fewer_places_than_people_are_asked_about():
    table = "Name,Art,Film|" + "|".join(f"s{n},1,2" for n in range(8))
    assert "2 places, for 8 people" in points(table, "ranks")[0].cause
    scenario = read(table, "ranks", supply=4)
    assert len(places(scenario, solve(scenario).allocation)) == 8


def test_numbered_columns_may_hold_ranks_or_goods():
    table = "Name,Vœu 1,Vœu 2,Vœu 3|Ada,2,3,1"
    ranks, choices = (read(table, "ranks", **each.options) for each in points(table, "ranks")[0].answers)
    assert (ranks.bidders[0].ranks["Vœu 3"], choices.bidders[0].ranks["2"]) == (1, 1)
