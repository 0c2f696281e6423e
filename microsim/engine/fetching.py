"""Asking for rows before they are needed. A block is too short for the processor to learn what comes next."""

from microsim.engine.columns import People, has_lifetimes
from microsim.support.jit import rule
from microsim.support.jit.vectors import prefetch

AHEAD = 256  # rows; about as long as memory takes to answer


@rule
def for_deaths(people: People, row: int) -> None:
    prefetch((people.status, people.exit_month, people.pay_rank, people.vitality), row)


@rule
def for_shocks(people: People, row: int) -> None:
    prefetch((people.draw_number, people.pay_shock), row)


@rule
def for_pay_and_service(people: People, row: int) -> None:
    prefetch((people.permanent_pay, people.relative_pay, people.paying, people.cohort), row)
    prefetch((people.entry_month, people.retirement_month, people.paid_months), row)
    prefetch((people.declaring_rank, people.annuity_rank), row)
    if has_lifetimes(people):
        prefetch((people.paid_in_low, people.paid_in_middle, people.paid_in_high, people.relative_pay_sum), row)


@rule
def for_accounts(people: People, row: int) -> None:
    prefetch((people.account, people.index_sum, people.annuity_balance), row)


@rule
def for_rises(people: People, row: int) -> None:
    prefetch((people.status, people.pension, people.paid_months, people.deemed_months), row)


@rule
def for_payments(people: People, row: int, has_accounts: bool) -> None:
    prefetch((people.entry_month, people.retirement_month, people.cohort, people.annuity_award), row)
    prefetch((people.account_share, people.transitional_share), row)
    if has_accounts:
        prefetch((people.account, people.account_award), row)
    if has_lifetimes(people):
        prefetch((people.paid_out_low, people.paid_out_middle, people.paid_out_high), row)


@rule
def for_exit(people: People, row: int) -> None:
    prefetch((people.leaving, people.award, people.account, people.deemed_months), row)


@rule
def for_retirement(people: People, row: int) -> None:
    prefetch((people.birth_month, people.deemed_months, people.award, people.pension, people.annuity_award), row)
    prefetch((people.account_award, people.account_share, people.transitional_share), row)
    if has_lifetimes(people):
        prefetch((people.basic_award, people.transitional_award), row)
