"""No flag is passed over in silence: one given twice is refused, and one that can do nothing says so."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from typer import BadParameter
from typer.core import TyperCommand

from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.optioned import own_fields
from walras.cli.options import Rules, given
from walras.cli.terminal import tell

if TYPE_CHECKING:
    from auctioneer.scenario.model import Scenario

Reasons = dict[str, str]
"""For each flag that has no effect, why."""


class OnceEach(TyperCommand):
    """Click keeps the last of two values, and drops the first."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        *_, order = self.make_parser(ctx).parse_args(list(args))
        for flag, times in Counter(order).items():
            is_switch = getattr(flag, "is_flag", False) and not flag.secondary_opts
            if times > 1 and not flag.multiple and not is_switch:
                raise BadParameter(f"{flag.opts[0]} is given more than once, and takes one value", ctx)
        return super().parse_args(ctx, args)


def tell_idle(reasons: Mapping[str, str]) -> None:
    tell(
        *(f"Warning: --{flag.replace('_', '-')} has no effect, since {why}." for flag, why in reasons.items())
    )


def idle_in_auction(rules: Rules, scenario: "Scenario", format_name: str) -> Reasons:
    traits, reasons = FORMATS[format_name], _overruled(rules, scenario)
    if not traits.stepped:
        reasons["step"] = f"prices do not move by steps in {format_name}"
    if traits.sealed:
        reasons["start"] = reasons["max_rounds"] = f"{format_name} has one sealed round"
    elif not traits.on_ticks:
        reasons["start"] = f"prices jump to what bidders name in {format_name}"
    if "ask" not in own_fields(format_name):
        reasons["ask"] = f"{format_name} has neither legs nor windows"
    if format_name != "two-phase":
        reasons["first_target"] = "only two-phase has a first target"
    if traits.always_binding and rules.binding is False:
        reasons["no_binding"] = f"bids always bind in {format_name}"
    return _of_given(rules, reasons)


def idle_in_solve(rules: Rules, scenario: "Scenario") -> Reasons:
    idle = ["ask", "step", "max_rounds", "first_target", "binding", "no_binding"]
    if not scenario.payment_rule.by_path:
        idle.append("start")
    # These others limit each bidder to one lot, or change the default payments.
    if (traits := FORMATS[scenario.format]).exact and not traits.one_lot:
        idle.append("format")
    return _of_given(rules, dict.fromkeys(idle, "solve holds no rounds") | _overruled(rules, scenario))


def _overruled(rules: Rules, scenario: "Scenario") -> Reasons:
    if scenario.ranked:
        return {"payments": "nobody pays for places that go by ranks"}
    if scenario.total is None:
        return {}
    changed = (flag for flag in ("payments", "target") if getattr(rules, flag) != getattr(scenario, flag))
    return dict.fromkeys([*changed, "first_target", "reserve"], "a total is divided by a rule of its own")


def _of_given(rules: Rules, reasons: Reasons) -> Reasons:
    flags = {f"no_{flag}" if value is False else flag for flag, value in given(rules).items()}
    return {flag: why for flag, why in reasons.items() if flag in flags}
