"""`etcs check` on scenarios: where their PZB magnets lie."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import asdict

import orjson

from etcs_codec.cli import guard
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.codec.validation.finding import ERROR, WARNING
from etcs_codec.ntc.pzb.placement import check_placement
from etcs_codec.session.scenario.loading import Scenario, load_scenario, path_of
from etcs_codec.text import counted, printable


def check_scenarios(
    sources: Sequence[str], form: str, ignored: Collection[str], output: str | None
) -> None:
    guard.will_read(*(str(path_of(each)) for each in sources))
    scenarios = {printable(each): load_scenario(each) for each in sources}
    counts: Counter[str] = Counter()
    with output_to(output) as out:
        for source, scenario in scenarios.items():
            for at, finding in check_placement(scenario.script.trackside(scenario.line)):
                if finding.rule in ignored:
                    continue
                counts[finding.severity] += 1
                place = f"{at:,.10g} m"
                if form == "jsonl":
                    row = {"source": source, "place": place, **asdict(finding)}
                    del row["index"]
                    out.stream.write(orjson.dumps(row) + b"\n")
                else:
                    what = f"{finding.path}: {finding.text} [{finding.clause}] ({finding.rule})"
                    out.lines([f"{source}, {place}: {finding.severity}: {printable(what)}"])
    for source, scenario in scenarios.items():
        complain(f"{source}: {_coverage(scenario)}")
    complain(", ".join(counted(counts[noun], noun) for noun in (ERROR, WARNING)))
    if counts[ERROR]:
        raise SystemExit(BAD_DATA)


def _coverage(scenario: Scenario) -> str:
    """What was left out is named, as "0 errors" would otherwise be an all-clear for it."""
    signals, magnets, *_ = scenario.script.trackside(scenario.line)
    kindless = len({each.name for each in scenario.line.signals} - {each.name for each in signals})
    loose = sum(each.signal is None for each in magnets)
    text = f"checked the PZB magnets of {counted(len(signals), 'signal')}"
    left = [f"{counted(kindless, 'signal')} without a kind"] * bool(kindless)
    left += [f"{counted(loose, 'magnet')} without a signal"] * bool(loose)
    return text + f", but not {' or '.join(left)}" * bool(left)
