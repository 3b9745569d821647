"""Level transition orders that contradict each other (5.10)."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from etcs_codec.analysis.aspects import Aspect, Given, Heading, heading_of, in_metres
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.codec.validation.rule import Rule
from etcs_codec.language.versions import X1
from etcs_codec.supervision.announcements import LevelOrder
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import label

_BORDER = 25.0  # metres: a group's length and the way from the antenna to the front end
_ODOMETRY = 0.05  # a border may be announced that much further, so that its group comes first


class Order(NamedTuple):
    """A level order as it stands on a route: `sent_at` is its group's place, `at` its border's."""

    order: LevelOrder
    given: Given
    group: int
    sent_at: float
    accuracy: float

    @property
    def at(self) -> float:
        return self.sent_at + self.order.at

    @property
    def is_immediate(self) -> bool:
        return self.order.at <= _BORDER

    @property
    def levels(self) -> str:
        return "level " + ", ".join(map(str, self.order.levels))


def check_levels(line: Line) -> Iterator[Breach]:
    unplaced = {
        order.levels
        for aspect in line.aspects
        for order, _ in aspect.level_orders
        if not (aspect.by_radio or line.after(aspect.heading.turned)) and order.at <= _BORDER
    }
    for aspect in line.aspects:
        for order, given in aspect.level_orders:
            own = Order(order, given, aspect.heading.group, 0, 0)
            if not aspect.by_radio:
                yield from _at_one_group(line, aspect, own)
            if not own.is_immediate:
                yield from _announcement(line, aspect, own, order.levels in unplaced)
            elif not aspect.by_radio and not order.is_conditional:
                yield from _other_direction(line, aspect, own)


def _orders(aspects: Iterable[Aspect], link: Link) -> list[Order]:
    return [
        Order(order, given, link.group, link.at, link.accuracy)
        for aspect in aspects
        for order, given in aspect.level_orders
    ]


def _breach(rule: Rule, own: Order, other: Order, text: str, doubt: bool = False) -> Breach:
    name = "D_LEVELTR" if rule is rules.LEVEL_BORDER_PLACE else "levels[0].M_LEVELTR"
    return Breach(rule, own.given, name, text, (own.group, other.group), doubt)


def _compared(own: Order, other: Order) -> Iterator[Breach]:
    """An order for other levels at another place cancels the first (5.10.1.6)."""
    who = "another of its orders" if other.group == own.group else label(other.group)
    apart = own.at - other.at
    is_same_place = abs(apart) <= _BORDER + other.accuracy
    if own.order.levels != other.order.levels:
        if is_same_place:
            text = f"orders {own.levels} at {in_metres(own.at)}, but {who} orders {other.levels}"
            yield _breach(rules.LEVELS_DISAGREE, own, other, text)
        elif other.group != own.group:
            text = f"announces {own.levels}, which {who} cancels with {other.levels}"
            yield _breach(rules.LEVELS_DISAGREE, own, other, text, doubt=True)
    elif not is_same_place and not other.order.is_conditional:
        text = f"puts the border to {own.levels} at {in_metres(own.at)}"
        text += f", but {who} at {in_metres(other.at)}"
        doubt = other.is_immediate and 0 < apart < _ODOMETRY * other.at
        yield _breach(rules.LEVEL_BORDER_PLACE, own, other, text, doubt)


def _route(aspect: Aspect) -> list[int]:
    return [link.group for link in aspect.links]


def _at_one_group(line: Line, aspect: Aspect, own: Order) -> Iterator[Breach]:
    """Aspects for different routes may differ, and so each is held against the first alone."""
    aspects = line.compared_at(aspect.heading)
    first = next((each for each in aspects if each.level_orders), aspect)
    is_same_route = _route(first) == _route(aspect) and not line.is_fork(aspect.heading)
    if is_same_route and (own.is_immediate or aspect.links):
        [other, *_] = _orders([first], Link(own.group, 0, 0, True, 0))
        if (
            other.order.is_conditional == own.order.is_conditional
            and own.is_immediate == other.is_immediate
        ):
            yield from _compared(own, other)


def _announcement(line: Line, aspect: Aspect, own: Order, may_be_marked: bool) -> Iterator[Breach]:
    """Follows the route to the next order."""
    passed = None
    for link in line.ahead(aspect):
        heading = heading_of(link)
        if link.group not in line.groups:
            return
        orders = _orders(line.compared_at(heading), link)
        is_early = link.at < own.at - _BORDER - link.accuracy
        is_late = link.at > own.at + _BORDER + link.accuracy
        passed = passed or (link if is_late else None)
        if is_early:
            yield from _conditional_orders(aspect, own, orders)
        elif is_late:  # the border group, if the announcement falls short of it
            orders = [
                it for it in orders if it.is_immediate and it.order.levels == own.order.levels
            ]
        if is_early or is_late:
            orders = [each for each in orders if not each.order.is_conditional]
        if orders and not (
            aspect.by_radio and is_early and orders[0].order.levels != own.order.levels
        ):
            yield from _against(line, heading, own, orders)
            return
        if is_late and link.at > 2 * own.at:
            break
    if passed and not may_be_marked:
        text = f"no group orders {own.levels} at the border, {in_metres(own.at)} ahead"
        yield Breach(rules.LEVEL_BORDER_UNMARKED, own.given, "D_LEVELTR", text, (own.group,))


def _against(line: Line, heading: Heading, own: Order, orders: list[Order]) -> Iterator[Breach]:
    """Before points, it is enough that the order for one route agrees."""
    verdicts = [list(_compared(own, each)) for each in orders]
    routes = {tuple(_route(each)) for each in line.compared_at(heading) if each.links}
    has_points = line.is_fork(heading) or any(
        one != other[: len(one)] and other != one[: len(other)]
        for one in routes
        for other in routes
    )
    if all(verdicts) or not has_points:
        breaches = (each for verdict in verdicts for each in verdict)
        yield from sorted(breaches, key=lambda each: each.is_doubtful)[:1]


def _conditional_orders(aspect: Aspect, own: Order, orders: list[Order]) -> Iterator[Breach]:
    """An RBC may send its announcement after the train has passed them."""
    for each in orders if not aspect.by_radio else ():
        if each.order.is_conditional and each.given.sent.message.version in X1:
            text = f"lies between the announcement of {label(own.group)} and its border"
            yield Breach(
                rules.CONDITIONAL_ORDER_EARLY,
                each.given,
                "NID_PACKET",
                text,
                (each.group, own.group),
            )


def _other_direction(line: Line, aspect: Aspect, own: Order) -> Iterator[Breach]:
    """The next border lets trains into the same area. The two borders may be staggered, though."""
    for link in line.ahead(aspect):
        heading = heading_of(link)
        opposite = _orders(line.compared_at(heading.turned), link)
        onward = _orders(line.compared_at(heading), link)
        entering = [each for each in opposite if each.is_immediate]
        if entering and all(set(each.order.levels) != set(own.order.levels) for each in entering):
            text = (
                f"orders {own.levels}, but {label(link.group)} orders {entering[0].levels} "
                "for the same area in the other direction"
            )
            is_border = any(each.is_immediate for each in onward)
            has_return = any(each.level_orders for each in line.compared_at(aspect.heading.turned))
            if own.group < link.group or entering[0].order.is_conditional:
                yield _breach(
                    rules.LEVELS_DISAGREE, own, entering[0], text, not (is_border and has_return)
                )
        if entering or any(each.is_immediate for each in onward):
            return
