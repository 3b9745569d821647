"""From a new fault to a finding: saved, confirmed, shrunk and explained."""

import os
import time

from etcs_codec.fuzzing.campaign.findings import Finding
from etcs_codec.fuzzing.campaign.shrinking import Shrinker
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.trials import Trials
from etcs_codec.supervision.terms import INFINITY

_SHRINKING_STEPS, _SHRINKING_SECONDS = 12_000, 60.0


class Triage:
    def __init__(self, folder: str, ways: Ways) -> None:
        self._folder, self._ways = folder, ways
        self.findings: dict[tuple[str, str], Finding] = {}
        self.deadline = INFINITY

    def is_policy(self, finding: Finding, trials: Trials) -> bool:
        """No clause keeps an RBC from dropping the link. Over TCP that is how a crash looks."""
        is_asked = finding.fault.kind == "dropped-link" and finding.role == "rbc"
        is_new = finding.fault.signature not in self.findings
        return is_asked and is_new and trials.target.is_prompt and trials.is_policy(finding)

    def keep(self, finding: Finding) -> None:
        """Under a name that no earlier campaign has used."""
        if not finding.path:
            stem, copy = os.path.join(self._folder, finding.name), 1
            while os.path.exists(path := f"{stem}{f'-{copy}' * (copy > 1)}.json"):
                copy += 1
            finding.path = path
        self.findings[finding.fault.signature] = finding
        finding.save()

    def confirm(self, finding: Finding, trials: Trials) -> Finding | None:
        """It is saved before anything else, and again whenever it gets smaller."""
        self.keep(finding)
        if trials.shows(finding) and (not finding.terms.twin or trials.is_steady(finding)):
            finding.confirmed = True
            self.keep(finding)
            finding = self._shrunk(finding, trials)
            finding.cause = trials.cause(finding)
            self.keep(finding)
        elif finding.fault.kind != "crash":
            os.remove(self.findings.pop(finding.fault.signature).path)
            return None
        return finding

    def _shrunk(self, finding: Finding, trials: Trials) -> Finding:
        steps = trials.steps + _SHRINKING_STEPS
        limit = min(time.monotonic() + _SHRINKING_SECONDS, self.deadline)
        shrinker = Shrinker(finding, self._ways, trials.shows, self.keep)
        return shrinker.shrink(lambda: trials.steps > steps or time.monotonic() > limit)
