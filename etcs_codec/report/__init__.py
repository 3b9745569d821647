"""One HTML file that explains a run."""

from etcs_codec.report.document import save_report
from etcs_codec.report.shapes import Overlay

__all__ = ["Overlay", "save_report"]
