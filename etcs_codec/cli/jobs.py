"""`--jobs`: several files at once, each in another process."""

import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import click

from etcs_codec.cli.inputs import Inputs

