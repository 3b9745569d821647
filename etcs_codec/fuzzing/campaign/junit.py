"""A campaign as JUnit XML: a test for each state, and a failed one for each finding."""

from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from etcs_codec.capture.atomic import whole_file
from etcs_codec.fuzzing.campaign.runner import Campaign
from etcs_codec.text import counted, printable


def write_junit(campaign: Campaign, path: str, error: str = "") -> None:
    """`error` is what ended the campaign early, if anything did."""
    name = f"etcs fuzz {campaign.target.role}"
    suite = Element("testsuite", name=name, time=f"{campaign.seconds:.3f}")
    properties = SubElement(suite, "properties")
    counts = {"seed": campaign.bounds.seed, "cases": campaign.cases}
    for key, value in counts.items():
        SubElement(properties, "property", name=key, value=str(value))
    for key, (tried, every) in campaign.coverage.counts().items():
        SubElement(properties, "property", name=key, value=f"{tried} of {every}")

    def test(title: str) -> Element:
        return SubElement(suite, "testcase", classname=name, name=title)

    for state, count in campaign.by_state.items():
        SubElement(test(f"state {state}"), "system-out").text = counted(count, "case")
    for state, why in campaign.coverage.missed.items():
        SubElement(test(f"state {state}"), "skipped", message=printable(f"not reached: {why}"))
    if weaknesses := campaign.weaknesses:
        SubElement(test("strength"), "skipped", message=f"weak campaign: {'; '.join(weaknesses)}")
    if campaign.unconfirmed:
        text = f"{counted(campaign.unconfirmed, 'fault')} did not stand a second run"
        SubElement(test("unconfirmed faults"), "skipped", message=text)
    tolerated = campaign.target.tolerance.faults if campaign.target.tolerance else []
    for number, text in enumerate(tolerated, 1):
        SubElement(test(f"tolerated fault {number}"), "skipped", message=text)
    for finding in campaign.findings.values():
        fault = finding.fault
        failure = SubElement(
            test(finding.name), "failure", type=fault.kind, message=printable(str(finding))
        )
        lines = [finding.path, *finding.story(), *fault.detail.splitlines()]
        failure.text = "\n".join(map(printable, lines))
    if error:
        SubElement(test("campaign"), "error", message=printable(error))
    tags = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for key, tag in tags.items():
        suite.set(key, str(len(list(suite.iter(tag)))))
    root = Element("testsuites")
    root.append(suite)
    indent(root)
    with whole_file(path) as stream:
        ElementTree(root).write(stream, "utf-8", xml_declaration=True)
