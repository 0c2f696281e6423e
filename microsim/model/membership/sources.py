"""Choose where a scenario's members come from: the official counts, or one of a user's files."""

from microsim.model.membership.base import Membership
from microsim.model.membership.national import NationalMembers
from microsim.model.resolved import ResolvedScenario, resolve
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError


def resolve_with_members(scenario: Scenario) -> tuple[Membership, ResolvedScenario]:
    membership: Membership
    if scenario.is_national:
        resolved = resolve(scenario)
        membership = NationalMembers(resolved)
    else:  # imported late, since a national run does without the table readers
        from microsim.model.membership.expected_file import ExpectedMembers
        from microsim.model.membership.members_file import OwnMembers

        membership = OwnMembers(scenario) if scenario.membership.members_file else ExpectedMembers(scenario)
        if scenario.run.until <= membership.opening_year:
            raise InputError(
                f"{scenario.name}: run.until: {scenario.run.until} is not after the end of "
                f"{membership.opening_year}, where the members' file starts."
            )
        resolved = resolve(scenario, membership.opening_year)
    membership.prepare(resolved)
    return membership, resolved
