"""User manners: habits that are mined from signals and weighted by feedback."""

from reference_impl.events.manners.miner import FrequencyMiner, PatternMiner
from reference_impl.events.manners.model import Pattern

__all__ = ["FrequencyMiner", "Pattern", "PatternMiner"]
