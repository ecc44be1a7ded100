"""A study as one HTML file that needs nothing else."""

from digital_twin.report.page import html_report

__all__ = ["html_report"]
