"""Relaywatch's public Python API. Nothing else in this distribution is public; see docs/api.md."""

from relaywatch.batch import analyze
from relaywatch_analysis.model.site import Site
from relaywatch_analysis.results.incident import Finding, Incident
from relaywatch_analysis.results.report import Report
from relaywatch_protocols.errors import SiteError
from relaywatch_protocols.files.site_file import load_site

__all__ = ["Finding", "Incident", "Report", "Site", "SiteError", "analyze", "load_site"]
