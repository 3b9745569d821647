"""Playing a finding again: to reproduce it, and in control runs that show what it is due to."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.findings import Finding
from etcs_codec.fuzzing.campaign.judges import CONVERSATIONS
from etcs_codec.fuzzing.campaign.targets import Target
from etcs_codec.fuzzing.campaign.walks.twins import Form, compare, compare_with_itself
from etcs_codec.fuzzing.mutation.bits import measured
from etcs_codec.fuzzing.mutation.rules import RULES
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.session import Scenario
from etcs_codec.session.radio import compose

_NEEDING_THE_SCENARIO = ("unsafe-authority", "wrong-reaction", "differs")
_UNASSIGNED = 200  # NID_MESSAGE


@dataclass
class Trials:
    """Each is played to a fresh target. `pace` is called before each step beyond the way."""

    target: Target
    scenario: Scenario
    pace: Callable[[], None] = lambda: None
    steps: int = 0  # played so far

    def reproduce(
        self, finding: Finding, spared: Collection[int] = ()
    ) -> tuple[Fault | None, list[Conversation]]:
        """The steps in `spared`, counted from the start of the way, are made harmless."""
        talks: list[Conversation] = []
        form = self._form(finding)

        def play(form: Form) -> Conversation:
            talks.append(talk := self._new_talk(finding, form))
            talk.spared = spared
            return self._play(finding, form, talk)

        twin = finding.terms.twin
        try:
            self.target.run(lambda: compare(twin, form, play) if twin else play(form))
        except Fault as fault:
            return fault, talks
        return None, talks

    def at_leisure(self, finding: Finding) -> Finding | None:
        """In haste a reply may be put down to a later step, and so to another rule."""
        if not finding.fault.evidence:
            return finding
        fault, (talk,) = self.reproduce(finding)
        steps = finding.steps[: len(talk.steps) - len(finding.way)]
        return replace(finding, fault=fault, steps=steps) if fault else None

    def shows(self, finding: Finding) -> Fault | None:
        """The same fault again, unless a control run explains it away."""
        fault, (talk, *_) = self.reproduce(finding)
        if not fault or fault.signature != finding.fault.signature:
            return None
        if fault.evidence:
            faulty = [index for index, rule in enumerate(talk.rules) if rule in RULES]
            _, (control,) = self.reproduce(finding, faulty)
            replies = [
                each for some in control.answers[len(talk.answers) - 1 :][:1] for each in some
            ]
            is_named = "T_TRAIN_REF" in vars(talk.replies[-1].message)
            asked = sum(reply.gist == fault.evidence for reply in talk.replies) if is_named else 1
            if sum(reply.gist == fault.evidence for reply in replies) >= asked:
                return None
        return fault

    def is_steady(self, finding: Finding) -> bool:
        """Whether the target answers one dialogue the same way twice, as twins presume."""
        form = self._form(finding)

        def play(form: Form) -> Conversation:
            return self._play(finding, form, self._new_talk(finding, form))

        try:
            self.target.run(lambda: compare_with_itself(form, play))
        except Fault:
            return False
        return True

    def cause(self, finding: Finding) -> int | None:
        """The last step that cannot give way to a harmless one; a mutated one before a plain one.

        A request that goes unanswered only shows the fault, if there is a step before it.
        """
        steps = [*enumerate(finding.steps)]
        if finding.fault.kind.startswith("no-") and len(steps) > 1:
            steps.pop()
        for index, step in sorted(steps, key=lambda each: (each[1].plain, -each[0]))[:3]:
            if step.data and not finding.terms.twin:
                fault, _ = self.reproduce(finding, [len(finding.way) + index])
                if not fault or fault.signature != finding.fault.signature:
                    return index
        return None

    def is_policy(self, finding: Finding) -> bool:
        """Whether an RBC drops the link just as well if the faulty messages break another rule."""
        _, (talk,) = self.reproduce(finding)
        rules = talk.rules[len(finding.way) :]
        if not (rules and rules[-1] in RULES):
            return False
        header = {"NID_MESSAGE": 155, "T_TRAIN": 0, "NID_ENGINE": finding.terms.engine}
        call = Step(compose("radio", finding.terms.version, [], **header), "")
        plain = [call, *(step for step in talk.steps if step.plain and step.data)]
        model = plain[-1]._replace(plain=False, expects=())
        examples = {
            "unknown": model._replace(data=bytes([_UNASSIGNED]) + model.data[1:]),
            "length": model._replace(data=measured(model.data + b"\0")),
            "stale": model._replace(age=0),
        }
        for ground, example in examples.items():
            pairs = zip(finding.steps, rules, strict=False)
            steps = tuple(example if rule in RULES else step for step, rule in pairs)
            if ground != rules[-1] and self.shows(replace(finding, steps=steps)):
                return True
        return False

    def _form(self, finding: Finding) -> Form:
        terms = finding.terms._replace(twin="")
        return Form(self.scenario.line, terms, (*finding.way, *finding.steps))

    def _new_talk(self, finding: Finding, form: Form) -> Conversation:
        is_known = finding.scenario == self.scenario.title
        if not is_known and finding.fault.kind in _NEEDING_THE_SCENARIO:
            raise EtcsError(f'the finding needs --scenario, with the title "{finding.scenario}"')
        scenario = self.scenario if is_known else None
        return CONVERSATIONS[finding.role](self.target, form.terms, scenario)

    def _play(self, finding: Finding, form: Form, talk: Conversation) -> Conversation:
        talk.begin()
        for index, step in enumerate(form.steps):
            if index == len(finding.way) and finding.fault.kind.startswith("accepts-"):
                talk.rest()  # a late answer must not count as one
            if index >= len(finding.way):
                self.pace()
            if not talk.is_closed or (step.balise and step.plain):
                self.steps += 1
                talk.say(self._playable(step))
        return talk

    def _playable(self, step: Step) -> Step:
        target, call = self.target, step.call.partition(" ")[0]
        if step.balise and not target.takes_balises:
            raise EtcsError("the finding holds a balise telegram, which this target does not take")
        if call and call not in target.calls:
            raise EtcsError(f"the finding holds {call}, which this target does not take")
        if step.frame and not target.has_frames:
            raise EtcsError("the finding holds a faulty frame, so it needs TCP and --keys")
        return step
