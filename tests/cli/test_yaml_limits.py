"""Documents, scenarios and campaigns share one loader, and so its limits."""

import pytest

from etcs_codec.codec.notation.documents import MAX_DEPTH, read_documents


def chained(count):
    return "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(count))


@pytest.mark.parametrize("command", [["encode"], ["replay"], ["fuzz", "rbc", "--campaign"]])
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"a: &a {'x' * 5000}\nb: [{'*a,' * 300}]", "1,000,000 characters, counting aliases"),
        (f"a: &a {{{'k' * 900}: 1}}\nb: [{'*a,' * 2000}]", "1,000,000 characters, counting"),
        (chained(400), "nested more than 16 deep"),
        ('{"notes": ' + "[" * 40 + "]" * 40 + "}", "nested more than 16 deep"),
        ("line:\n  length: 5\n\tsignals: []", "line 3: not valid YAML: a tab"),
        ("line:\n  \t- 5", "line 2: not valid YAML: a tab"),
        ("title:\xa0Run\nversion: 2.1", "a no-break space"),
        ("```yaml\ntitle: Run\n```", "line 1: not valid YAML: a Markdown fence"),
    ],
    ids=range(8),
)
def test_the_cause_is_named(etcs, tmp_path, command, text, reason):
    (path := tmp_path / "file.yaml").write_text(text, encoding="utf-8")
    result = etcs(*command, path)
    assert (result.exit_code > 0, reason in result.stderr) == (True, True)


def test_an_alias_is_as_deep_as_its_own_value():
    def error(text):
        return next(read_documents(text.splitlines())).error

    assert error(chained(MAX_DEPTH - 1)) is None
    assert error(chained(MAX_DEPTH)) is not None
    assert error(f"a: {'[' * 15}x{']' * 15}\nb: &b y\nc: {'[' * 15}*b{']' * 15}") is None
