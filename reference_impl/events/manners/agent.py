"""The one builder of manners. It reads signals, and writes through the manner service."""

from collections.abc import Sequence

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.manners import learning, tables
from reference_impl.events.manners.miner import PatternMiner
from reference_impl.events.manners.model import Manner, Pattern
from reference_impl.events.manners.service import MannerService
from reference_impl.events.rules.times import stored_now
from reference_impl.events.signals.lifecycle import age
from reference_impl.events.signals.model import LIVE, Signal
from reference_impl.events.signals.service import SignalService
from reference_impl.events.storage.store import Records, Store


class MannerAgent:
    """The miner may be slow, so it runs outside any transaction. `patterns` stand in for its answer."""

    def __init__(
        self, store: Store, clock: Clock, signals: SignalService, manners: MannerService, miner: PatternMiner
    ) -> None:
        self._store = store
        self._clock = clock
        self._signals = signals
        self._manners = manners
        self._miner = miner
        self._runs = Records(store, tables.mining_runs)

    def mine(self, user_id: str, patterns: Sequence[Pattern] | None = None, *, manual: bool = False) -> bool:
        """Add the strongest patterns, as far as there is room. False when it is too early to mine."""
        last_run = self._runs.get(userId=user_id) or {}
        is_due = manual or learning.has_rested(last_run.get("minedAt"), stored_now(self._clock))
        if not is_due or not (sample := self._sample()):
            return False
        self._learn(user_id, self._miner.mine(sample) if patterns is None else patterns)
        return True

    def rebuild(self, user_id: str, patterns: Sequence[Pattern] | None = None) -> list[Manner]:
        """With too few signals it is refused, since it would leave the user with no manners at all."""
        if patterns is None:
            if not (sample := self._sample()):
                message = (
                    "manners need 100 signals in the last 30 days, and 30 days of history; try again later"
                )
                raise Refusal("NOT_ENOUGH_SIGNALS", message)
            patterns = self._miner.mine(sample)
        with self._store.transaction():
            for manner in self._manners.find(user_id):
                self._manners.delete(manner.id, "manner-agent")
            self._learn(user_id, patterns)
            return self._manners.find(user_id)

    def _sample(self) -> list[Signal]:
        """The newest signals of the last 30 days, or none while there is too little to learn from."""
        now, live = stored_now(self._clock), self._signals.find(statuses=LIVE)
        recent = [signal for signal in live if age(signal.timestamp, now) <= learning.MINING_PERIOD]
        enough = live and learning.has_enough_signals(len(recent), live[0].timestamp, live[-1].timestamp)
        return recent[-learning.MOST_SIGNALS :] if enough else []

    def _learn(self, user_id: str, patterns: Sequence[Pattern]) -> None:
        with self._store.transaction():
            for pattern in learning.strongest(patterns):
                if self._manners.has_room(user_id):
                    self._manners.create(user_id, pattern, "manner-agent")
            self._runs.remove(userId=user_id)
            self._runs.add({"userId": user_id, "minedAt": stored_now(self._clock)})
