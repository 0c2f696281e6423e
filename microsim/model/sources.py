"""Choosing where a scenario's members come from."""

from microsim.errors import InputError
from microsim.model.membership import Membership
from microsim.model.national_members import NationalMembers
from microsim.model.setting import Setting, resolve
from microsim.scenario.schema import Scenario


def membership_and_setting(scenario: Scenario) -> tuple[Membership, Setting]:
    membership: Membership
    if scenario.is_national:
        setting = resolve(scenario)
        membership = NationalMembers(setting)
    else:  # these load the table readers, which a national run does without
        from microsim.model.expected_members import ExpectedMembers
        from microsim.model.own_members import OwnMembers

        membership = OwnMembers(scenario) if scenario.membership.members_file else ExpectedMembers(scenario)
        if scenario.run.until <= membership.opening_year:
            raise InputError(
                f"{scenario.name}: run.until: {scenario.run.until} is not after the end of "
                f"{membership.opening_year}, where the members' file starts."
            )
        setting = resolve(scenario, membership.opening_year)
    membership.prepare(setting)
    return membership, setting
