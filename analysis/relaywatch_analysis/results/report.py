"""The outcome of analysing a set of files."""

from relaywatch_analysis.results.base import Result
from relaywatch_analysis.results.incident import Incident
from relaywatch_analysis.results.record import RecordResult


class Rejection(Result):
    file: str
    reason: str


class Report(Result):
    records: list[RecordResult]
    incidents: list[Incident]
    rejected: list[Rejection]
    warnings: list[str]

    def to_json(self) -> str:
        """What `relaywatch analyze --json` prints."""
        return self.model_dump_json(indent=2)
