"""The rules of a line, with one module for each. docs/bidlines-rules.md says how to add one."""

from colgen.bidlines.rules.bases import BaseRule
from colgen.bidlines.rules.carry_in import CarryInRule
from colgen.bidlines.rules.credit_limits import CreditLimitsRule
from colgen.bidlines.rules.days_off import DaysOffRule
from colgen.bidlines.rules.qualifications import QualificationsRule
from colgen.bidlines.rules.rest import RestRule
from colgen.bidlines.rules.rolling_credits import RollingCreditsRule
from colgen.bidlines.rules.rule import Rule
from colgen.bidlines.rules.vacations import VacationsRule
from colgen.bidlines.rules.work_run import WorkRunRule

RULES: list[Rule] = [
    BaseRule(),
    QualificationsRule(),
    VacationsRule(),
    CarryInRule(),
    RestRule(),
    CreditLimitsRule(),
    DaysOffRule(),
    WorkRunRule(),
    RollingCreditsRule(),
]
"""The most basic come first, since an explanation names the first rule in the way. Locks belong to a repair alone."""
