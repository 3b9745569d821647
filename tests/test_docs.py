"""The examples in the manual, run as a reader would.

In a `console` block, `$ etcs ...` is followed by its standard output, in which `...` stands for
anything, and `$ cat NAME` by the text of a file that later examples use.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.support import TESTS

ROOT = TESTS.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_console(block, etcs):
    for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        if command.startswith("cat "):
            Path(command[4:]).write_text(expected, encoding="utf-8")
            continue
        output = None
        for stage in command.split(" | "):
            program, *arguments = shlex.split(stage, comments=True)
            assert program == "etcs", command
            result = etcs(*arguments, input=output)
            assert result.exit_code in (0, 1), result.stderr
            output = result.stdout_bytes
        found = result.stdout.rstrip()
        assert doctest.OutputChecker().check_output(expected.rstrip(), found, doctest.ELLIPSIS), (
            f"$ {command}\n{found}\n{result.stderr}"
        )


@each_page
def test_examples(page, etcs, tmp_path, monkeypatch):
    for folder in ("packets", "fuzz"):
        if (ROOT / folder).exists():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "console":
            run_console(block, etcs)
        else:
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(test, clear_globs=False).failed
            names = test.globs


@each_page
def test_links(page):
    for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
