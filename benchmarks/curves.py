"""Speed of the braking curves, against one `construct` parse of message 3."""

from dataclasses import replace

from common import VERSION, best_seconds, each, radio_mix

from etcs_codec.analysis.curves.case import load_case
from etcs_codec.language.messages import RADIO
from etcs_codec.supervision.braking.in_force import End, ReleaseBy, Supervision
from etcs_codec.supervision.braking.monitoring import Monitoring, monitor
from etcs_codec.supervision.braking.targets import Approach, Motion, Target, TargetKind
from etcs_codec.supervision.profiles import Profile, Step

COUNT = 500


def main():
    """The high-speed train, on 60 km of line with a new gradient every 500 m and 30 speed steps."""
    gradients = Profile(tuple(Step(500 * n, n * 7 % 25 - 12) for n in range(121)), 60500)
    model = replace(load_case("high-speed").supervision.model, gradients=gradients)
    mrsp = tuple((30000 + 1000 * n, 160 - n % 3 * 20) for n in range(30))
    line = Supervision(model, mrsp, End(60000, 0, 60200, ReleaseBy.ON_BOARD))
    target = Target(TargetKind.SVL, 60200)
    approach = Approach(model, target)

    def motions(start, end, fastest):
        for n in range(COUNT):
            front = start + (end - start) * n / COUNT
            speed = fastest * (1 - n / COUNT)
            yield Motion(speed, front - 9, front, front + 9, 0.2, 2, reference=start)

    braking, far = list(motions(55000, 60000, 300)), list(motions(0, 5000, 300))
    authorities = [data for data in radio_mix(1000) if data[0] == 3]
    schema = RADIO.get(3, VERSION).bytewise
    start = Monitoring()
    jobs = {
        "all limits for one target and speed": each(approach.limits, braking),
        "the same, with its curve built anew": each(
            lambda motion: Approach(model, target).limits(motion), braking
        ),
        "the same, with the track's decelerations worked out anew": each(
            lambda motion: Approach(replace(model), target).limits(motion), braking
        ),
        "a monitoring step far from any target": each(
            lambda motion: monitor(start, motion, line), far
        ),
        "a monitoring step towards the end of authority": each(
            lambda motion: monitor(start, motion, line),
            list(motions(59000, 60000, 120)),
        ),
    }
    parse = each(lambda data: schema.parse(data, version=VERSION), authorities)
    yardstick, *times = best_seconds(parse, *jobs.values(), rounds=7)
    yardstick /= len(authorities)
    print(f"construct parses message 3 in {yardstick * 1e6:.0f} µs")
    for name, seconds in zip(jobs, times, strict=True):
        print(f"{name}: {seconds / COUNT * 1e6:.1f} µs, {seconds / COUNT / yardstick:.3f} of that")


if __name__ == "__main__":
    main()
