"""Checking the telegrams of a whole line against each other.

`reading` gathers them into groups and aspects, `network` joins those by their linking, and `runs`
follows the trains. The other modules each hold the checks of one subject.
"""

from etcs_codec.analysis.line_check.findings import LineFinding
from etcs_codec.analysis.line_check.judging import check_line

__all__ = ["LineFinding", "check_line"]
