"""Making a finding smaller: fewer steps, an earlier state, and messages nearer the plain ones."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.findings import Finding
from etcs_codec.fuzzing.campaign.stamps import UNKNOWN_STAMP, USUAL_CLOCK
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.mutation.plainer import plainer, relabelled
from etcs_codec.fuzzing.mutation.sequences import Step

_FEW = 4  # steps, up to which their content is shrunk too


class Shrinker:
    """`shows` plays a candidate. `keep` gets each that still shows the fault."""

    def __init__(
        self,
        finding: Finding,
        ways: Ways,
        shows: Callable[[Finding], Fault | None],
        keep: Callable[[Finding], None],
    ) -> None:
        self.finding, self._ways, self._shows, self._keep = finding, ways, shows, keep

    def shrink(self, is_over: Callable[[], bool]) -> Finding:
        self._is_over = is_over
        for simpler in {"clock": USUAL_CLOCK}, {"tick": 1}:
            terms = self.finding.terms._replace(**simpler)  # type: ignore[arg-type]
            if terms != self.finding.terms:
                self._try(replace(self.finding, terms=terms))
        self._shorten_way(tails=(1, 2))
        while self._drop_steps():
            pass
        self._shorten_way(tails=range(1, min(len(self.finding.steps), 8) + 1))
        steps = self.finding.steps
        for index in range(len(steps))[-_FEW:]:
            self._simplify(index)
        version = self.finding.terms.version
        steps = tuple(relabelled(step, version) for step in self.finding.steps)
        return replace(self.finding, steps=steps)

    def _try(self, candidate: Finding) -> bool:
        if self._is_over() or not (fault := self._shows(candidate)):
            return False
        self.finding = replace(candidate, fault=fault)
        self._keep(self.finding)
        return True

    def _shorten_way(self, tails: range | tuple[int, ...]) -> None:
        """A way may also stand for the first steps, as it takes no reading."""
        for count in tails if not self.finding.terms.twin else ():
            for state, way in self._ways.items():
                finding = self.finding
                is_less = (count, len(way)) < (len(finding.steps), len(finding.way))
                moved = replace(finding, state=state, way=way)
                if is_less and any(map(self._try, _with_steps(moved, finding.steps[-count:]))):
                    return

    def _drop_steps(self) -> bool:
        before = len(self.finding.steps)
        size = max(before // 2, 1)
        while size:
            start = len(self.finding.steps) - size
            while start >= 0:
                steps = self.finding.steps
                any(
                    map(self._try, _with_steps(self.finding, steps[:start] + steps[start + size :]))
                )
                start = min(start, len(self.finding.steps)) - size
            size //= 2
        return len(self.finding.steps) < before

    def _simplify(self, index: int) -> None:
        def with_step(step: Step) -> Finding:
            steps = self.finding.steps
            return replace(self.finding, steps=(*steps[:index], step, *steps[index + 1 :]))

        version = self.finding.terms.version
        if (step := self.finding.steps[index]).origin not in (b"", step.data):
            self._try(with_step(step._replace(data=step.origin)))
        with suppress(EtcsError):
            while any(map(self._try, map(with_step, plainer(self.finding.steps[index], version)))):
                pass


def _with_steps(finding: Finding, steps: tuple[Step, ...]) -> Iterator[Finding]:
    """A clock that passes a power of two still does so, just before the last step."""
    if finding.role == "rbc" and finding.edge:
        ticks = finding.terms.tick * (len(finding.way) + len(steps))
        clock = max(min(1 << finding.edge, UNKNOWN_STAMP) - ticks, 0)
        yield replace(finding, steps=steps, terms=finding.terms._replace(clock=clock))
    yield replace(finding, steps=steps)
