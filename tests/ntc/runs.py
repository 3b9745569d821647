"""Scenarios for a train under PZB, and a PZB on the bench."""

from etcs_codec.ntc import Pzb90, StmState
from etcs_codec.session import replay

ACTIVE = "STM 9 reports data available"
BRAKE = "emergency brake applied"
STOPPED = "PZB waits for the free button"


def at(metres, speed=None, **actions):
    return {"at": f"{metres} m", **_actions(speed, actions)}


def after(event, speed=None, delay=0, **actions):
    return {"after": {"event": event}, "delay": f"{delay} s", **_actions(speed, actions)}


def _actions(speed, actions):
    return actions | ({} if speed is None else {"speed": f"{speed} km/h", "ignore_limits": True})


def never(event):
    return {"event": event, "never": True}


def scenario(events, expect, magnets=(), *, vehicle=200, line=None, train=None, **pzb):
    """A train that starts its mission at 0 m in level NTC 9."""
    magnets = [{"at": f"{place} m", "frequency": f"{hertz} Hz"} for place, hertz in magnets]
    data = {"V_MAXTRAIN": f"{vehicle} km/h"}
    return {
        "line": {"end": "5 km"} | (line or {}),
        "train": {"level": "NTC 9", "data": data} | (train or {}),
        "driver": {"acceleration": "1.5 m/s2"},
        "pzb": pzb | {"magnets": magnets},
        "events": [{"at": "0 s", "driver": ["open desk", "train data", "start"]}, *events],
        "expect": [{"event": each} if isinstance(each, str) else each for each in expect],
    }


def passed(document):
    run = replay(document)
    dialogue = "\n".join(f"{each.time:.1f} s {each.place:.0f} m {each.text}" for each in run.steps)
    assert not run.failures, f"{run.failures}\n{dialogue}"
    return run


def moment(run, text):
    """Time, place and speed of the first step with this text."""
    entry = next(each for each in run._simulator.journal if text in each.step.text)
    return entry.time, entry.step.place, entry.status[1]


class Bench:
    """Speeds change at once. Unless it is `standing`, the PZB is entered on the move."""

    def __init__(self, kind="O", state=StmState.DATA_AVAILABLE, standing=False, **options):
        self.pzb = Pzb90(kind, **options)
        self.now = self.odometer = 0.0
        self.pzb.advance(0, 0, 0 if standing else 20)
        self.pzb.order(state)

    def run(self, metres, speed=20):
        return self._move(metres / speed * 3.6, metres, speed)

    def stand(self, seconds=0):
        return self._move(seconds, 0, 0)

    def magnet(self, frequency):
        self.pzb.pass_magnet(frequency)
        return self.act("press vigilance") if frequency == 1000 else self

    def act(self, *actions):
        for action in actions:
            self.pzb.act(action)
        return self

    def order(self, state, **options):
        self.pzb.order(state, **options)
        return self

    @property
    def running(self):
        """Without the maximum speed."""
        return [name for name, _ in self.pzb.supervisions[:-1]]

    def _move(self, seconds, metres, speed):
        self.pzb.advance(self.now, self.odometer, speed)
        self.now, self.odometer = self.now + seconds, self.odometer + metres
        self.pzb.advance(self.now, self.odometer, speed)
        return self
