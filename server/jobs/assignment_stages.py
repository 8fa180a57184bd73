"""An assignment shares the stage of its sale, so that winners and losers go on from there together."""

from collections.abc import Sequence
from dataclasses import replace

from server.jobs.series import Group, Member, Place


def sale_of(members: Sequence[Member], member: Member) -> Member | None:
    """If `member` is an assignment, the sale whose lots it places."""
    earlier = members[: [each.id for each in members].index(member.id)]
    wanted = member.stage, member.group, "finished"
    sales = (each for each in earlier if (each.stage, each.group, each.status) == wanted)
    return next(sales, None) if member.format == "contiguous-blocks" else None


def without_assignments(members: Sequence[Member]) -> list[Member]:
    """Their people count as still at the sale, unless they were sent away."""
    assignments = (member for member in members if sale_of(members, member))
    gone = {(each.stage, place.person) for each in assignments for place in each.places if place.sent_away}

    def followed(stage: int, place: Place) -> Place:
        return place._replace(sent_away=True) if place.person and (stage, place.person) in gone else place

    return [
        replace(member, places=[followed(member.stage, place) for place in member.places])
        for member in members
        if not sale_of(members, member)
    ]


def from_last_seats(members: Sequence[Member], group: Group) -> Group:
    """A person's link leads on from its last seat, which may be in an assignment."""
    places = (place for member in members for place in member.places)
    last = {place.person or place.meant_for: place for place in places}
    origins = [
        last[each.person]._replace(person=each.person) if each and each.person else each
        for each in group.came_from
    ]
    return group._replace(came_from=origins)
