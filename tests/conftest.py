import gc
import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from etcs_codec.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # so that no collection of garbage searches the schemas and the tests again


@pytest.fixture(scope="session")
def etcs():
    """Runs the command in this process. A traceback fails the test."""

    def run(*arguments, input=None):
        return CliRunner().invoke(main, list(map(str, arguments)), input, catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def public_dir():
    """The folder of third-party samples, which may not be redistributed with this project."""
    folder = os.environ.get("ETCS_PUBLIC_VECTORS")
    if not folder:
        pytest.skip("ETCS_PUBLIC_VECTORS does not name the folder that holds public.jsonl")
    return Path(folder)


@pytest.fixture(scope="session")
def public(public_dir):
    """The items of public.jsonl by id."""
    lines = (public_dir / "public.jsonl").read_text(encoding="utf-8").splitlines()
    return {item["id"]: item for item in map(json.loads, lines)}
