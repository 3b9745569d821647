"""No modules import each other in a circle. Imports in functions and for types count too."""

from graphlib import CycleError, TopologicalSorter

import grimp


def circle(package):
    graph = grimp.build_graph(package, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


def test_there_is_no_circle():
    assert " -> ".join(circle("etcs_codec")) == ""


def test_a_circle_through_a_function_is_found(tmp_path, monkeypatch):
    package = tmp_path / "circular"
    package.mkdir()
    (package / "__init__.py").write_text("")
    (package / "low.py").write_text("def late():\n    from circular import high\n")
    (package / "high.py").write_text("from circular import low\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert set(circle("circular")) == {"circular.low", "circular.high"}
