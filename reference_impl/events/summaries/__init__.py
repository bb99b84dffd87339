"""Summaries: of each period on a schedule, and of AI conversations on request."""

from reference_impl.events.summaries.summarizer import ExtractiveSummarizer, Summarizer

__all__ = ["ExtractiveSummarizer", "Summarizer"]
