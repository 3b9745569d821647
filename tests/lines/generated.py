"""Seeded level 1 lines that are correct by their geometry, and errors to plant in them."""

from dataclasses import dataclass, field

from tests.lines import support as s

EAST, WEST = 1, -1


@dataclass(eq=False)
class Site:
    """A group at a signal. `next` lists for each direction the neighbours and their distances."""

    number: int
    faces: int
    next: dict = field(default_factory=lambda: {EAST: [], WEST: []})
    fixed: list = field(default_factory=list)
    aspects: list = field(default_factory=list)
    header: dict = field(default_factory=dict)
    is_present: bool = True

    def way(self, running):
        return int(running == self.faces)

    def telegrams(self):
        """A balise for the aspects of each direction, and a fixed one."""
        header = {"N_TOTAL": 2} | self.header
        east, west = self.aspects
        yield s.telegram(self.number, *self.fixed, N_PIG=2, **header)
        for counter in range(max(len(east), len(west))):
            for position, aspects in enumerate(self.aspects):
                packets = aspects[counter % len(aspects)]
                yield s.telegram(self.number, *packets, N_PIG=position, M_MCOUNT=counter, **header)


def join(west, east, distance):
    west.next[EAST].append((east, distance))
    east.next[WEST].append((west, distance))


class GeneratedLine:
    """A main line with passing loops and branches, whose ends link to groups beyond the data."""

    def __init__(self, chance, count):
        self.chance, self.sites = chance, []
        self._numbers = iter(chance.sample(range(1, 16000), 4 * count + 4))
        self.runs = chance.choice([(EAST, WEST), (EAST, WEST), (EAST,)])
        self.depth = chance.choice([1, 2, 3] if len(self.runs) == 2 else [2, 3])
        self.main = [self._site() for _ in range(count)]
        self.main[0].is_present = self.main[-1].is_present = False
        for index, (west, east) in enumerate(zip(self.main, self.main[1:], strict=False)):
            join(west, east, self._distance())
            if 1 < index < count - 4 and index % 3 == 0 and chance.random() < 0.5:
                self._points(west, self.main[index + 2])
        for site in self.sites:
            site.aspects = [self._aspects(site, running) for running in (EAST, WEST)]
        self._extras()

    def _site(self):
        self.sites.append(Site(next(self._numbers), self.chance.choice([EAST, WEST])))
        return self.sites[-1]

    def _distance(self):
        return self.chance.randrange(500, 2000)

    def _points(self, west, east):
        side = self._site()
        join(west, side, self._distance())
        if self.chance.random() < 0.6:
            join(side, east, self._distance())
        else:
            join(side, beyond := self._site(), self._distance())
            beyond.is_present = False

    def _aspects(self, site, running):
        way, aspects = site.way(running), []
        for first in site.next[running] if running in self.runs else ():
            route = [first]
            while len(route) < self.depth and route[-1][0].next[running]:
                route.append(route[-1][0].next[running][0])
            links = [
                (far + self.chance.randint(-1, 1), to.number * (1 if to.way(running) else -1))
                for to, far in route
            ]
            for signals in {1, len(route)}:
                end = sum(far for _, far in route[:signals]) + 20
                movement = s.authority(end, way, Q_DANGERPOINT=1, D_DP=50)
                aspects.append([movement, s.linking(*links, way=way), *s.profiles(end + 50, way)])
        return [*aspects, [s.authority(0, way, speed=0)]] if aspects else [[]]

    def _extras(self):
        """On the first stretch, which has no points."""
        first, second, third = self.main[1:4]
        [(_, distance)] = first.next[EAST]
        first.fixed += [s.restriction(7, way=first.way(EAST)), s.national(81)]
        first.fixed.append(s.transition(distance, s.L1, s.L0, way=first.way(EAST)))
        second.fixed.append(s.transition(s.NOW, s.L1, s.L0, way=second.way(EAST)))
        third.fixed += [s.revocation(7, third.way(EAST)), s.national(81)]

    def telegrams(self):
        telegrams = [each for site in self.sites if site.is_present for each in site.telegrams()]
        self.chance.shuffle(telegrams)
        return telegrams

    def pick(self):
        """A group in the middle of the main line, and its first aspect to the east."""
        site = self.chance.choice(self.main[4:-3])
        return site, site.aspects[0][0]


def wrong_distance(line):
    site, (_, linking, *_) = line.pick()
    linking.links[0]["D_LINK"] += line.chance.choice([-1, 1]) * line.chance.randrange(30, 300)
    return site, "link-distance"


def wrong_orientation(line):
    site, (_, linking, *_) = line.pick()
    linking.links[0]["Q_LINKORIENTATION"] ^= 1
    return site, "link-orientation"


def wrong_target(line):
    site, _ = line.pick()
    for _, linking, *_ in site.aspects[0][:-1]:
        linking.links[0]["NID_BG"] = 16001
    return site, "link-to-missing"


def lost_group(line):
    site, _ = line.pick()
    site.is_present = False
    return site, "link-to-missing"


def unlinked_group(line):
    site, _ = line.pick()
    site.header["Q_LINK"] = 0
    return site, "link-to-unlinked"


def lost_balise(line):
    site, _ = line.pick()
    site.header["N_TOTAL"] = 3
    return site, "missing-balise"


def identity_twice(line):
    site, _ = line.pick()
    line.chance.choice([each for each in line.main[4:-3] if each is not site]).number = site.number
    return site, "identity-twice"


def long_authority(line):
    site, (movement, *_) = line.pick()
    movement.L_ENDSECTION += line.chance.randrange(1, 500)
    return site, "authority-beyond-profile"


def stray_revocation(line):
    site, _ = line.pick()
    site.fixed.append(s.revocation(9, site.way(EAST)))
    return site, "revocation-without-restriction"


def other_level(line):
    line.main[2].fixed[0].levels[0]["M_LEVELTR"] = s.L2
    return line.main[2], "levels-disagree"


def other_border(line):
    line.main[1].fixed[-1].D_LEVELTR += line.chance.choice([-200, 200])
    return line.main[1], "level-border-place"


def other_values(line):
    site, _ = line.pick()
    site.fixed.append(s.national(81, V_NVREL=line.chance.randrange(1, 7)))
    return site, "national-values-disagree"


def number_of_an_rbc(line):
    site, _ = line.pick()
    site.fixed.append(s.restriction(200))
    return site, "identity-range"


PLANTS = [
    wrong_distance,
    wrong_orientation,
    wrong_target,
    lost_group,
    unlinked_group,
    lost_balise,
    identity_twice,
    long_authority,
    stray_revocation,
    other_level,
    other_border,
    other_values,
    number_of_an_rbc,
]
