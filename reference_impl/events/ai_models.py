"""The outside services that an app would back with language models. The defaults work offline."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reference_impl.events.embeddings import Embedder, HashedTermEmbedder
from reference_impl.events.manners import FrequencyMiner, PatternMiner
from reference_impl.events.summaries import ExtractiveSummarizer, Summarizer


@dataclass(frozen=True)
class AiModels:
    # By model version. The vectors of a version with no embedder must be passed in.
    embedders: Mapping[str, Embedder] = field(
        default_factory=lambda: {"v1": HashedTermEmbedder(1536), "v2": HashedTermEmbedder(3072)}
    )
    miner: PatternMiner = field(default_factory=FrequencyMiner)
    summarizer: Summarizer = field(default_factory=ExtractiveSummarizer)


OFFLINE = AiModels()
