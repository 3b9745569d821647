"""The examples in the manual, run as a reader would.

In a `console` block, `$ etcs ...` is followed by its standard output, in which `...` stands for
anything, and `$ cat NAME` by the text of a file that later examples use. An example
that shows a line beginning with `etcs: ` is compared with standard error too. `$ etcs rbc ...` runs
beside the later examples, on a free port of the loopback address.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests.support import TESTS

ROOT = TESTS.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
ADDRESS = "127.0.0.1:7911"
SERVER_SECONDS = 120
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@contextmanager
def rbc_on_a_free_port(arguments):
    """Gives the address at which the command listens, in place of the one in the manual."""
    assert ADDRESS in arguments
    arguments = [each.replace(ADDRESS, "127.0.0.1:0") for each in arguments]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "etcs_codec", *arguments], **pipes) as process:
        limit = threading.Timer(SERVER_SECONDS, process.kill)
        limit.start()
        try:
            line = process.stderr.readline()
            assert " listens on " in line, line
            yield line.split()[-1]
        finally:
            limit.cancel()
            process.kill()


class Terminal(ExitStack):
    """Runs the console blocks of one page. Leaving it stops the page's RBC."""

    def __init__(self, etcs):
        super().__init__()
        self.etcs = etcs
        self.address = None

    def run_block(self, block):
        for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, _, expected = example.partition("\n")
            if command.startswith("cat "):
                Path(command[4:]).write_text(expected, encoding="utf-8")
            elif command.startswith("etcs rbc "):
                self.close()
                self.address = self.enter_context(rbc_on_a_free_port(self.arguments(command)))
            else:
                self.compare(command, expected.rstrip())

    def compare(self, command, expected):
        if ADDRESS in command:
            assert self.address, f"the page has started no RBC for: {command}"
            command = command.replace(ADDRESS, self.address)
        output = None
        for stage in command.split(" | "):
            result = self.etcs(*self.arguments(stage), input=output)
            assert result.exit_code in (0, 1), result.stderr
            output = result.stdout_bytes
        shows_both = re.search(r"^etcs: ", expected, re.MULTILINE)
        found = (result.output if shows_both else result.stdout).rstrip()
        assert doctest.OutputChecker().check_output(expected, found, doctest.ELLIPSIS), (
            f"$ {command}\n{result.output}"
        )

    @staticmethod
    def arguments(command):
        program, *arguments = shlex.split(command, comments=True)
        assert program == "etcs", command
        return arguments


@each_page
def test_examples(page, etcs, tmp_path, monkeypatch):
    for folder in ("packets", "fuzz"):
        if (ROOT / folder).exists():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {}
    with Terminal(etcs) as terminal:
        for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
            if language == "console":
                terminal.run_block(block)
            else:
                test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
                runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
                assert not runner.run(test, clear_globs=False).failed
                names = test.globs


def headings(page):
    """The anchors that the headings of a page get."""
    prose = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)
    titles = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@each_page
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in headings(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
