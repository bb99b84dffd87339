"""The one writer of manners and of the log of their use. Nothing here writes to a signal."""

from msgspec.structs import replace

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.manners import learning, tables
from reference_impl.events.manners.model import Application, Feedback, Manner, MannerWriter, Pattern
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Change, NewId, Record, changed_fields
from reference_impl.events.services.events import EventService
from reference_impl.events.signals.lifecycle import age
from reference_impl.events.signals.model import SignalChange
from reference_impl.events.signals.service import SignalService
from reference_impl.events.storage.store import Records, Store


class MannerService:
    def __init__(
        self, store: Store, clock: Clock, new_id: NewId, events: EventService, signals: SignalService
    ) -> None:
        self._store = store
        self._clock = clock
        self._new_id = new_id
        self._manners = Records(store, tables.user_manners)
        self._log = Records(store, tables.manner_applications)
        events.listeners.append(self._follow_event)
        signals.listeners.append(self._follow_signal)

    def create(self, user_id: str, pattern: Pattern, writer: MannerWriter) -> Manner:
        """A pattern that is stored gives its manner. One that once was takes up its logged feedback."""
        _require(writer, "create a manner", "manner-agent")
        manner_id = learning.manner_id(user_id, pattern)
        with self._store.transaction():
            if stored := self._manners.get(id=manner_id):
                return Manner.read(stored)
            if not self.has_room(user_id):
                message = f"{user_id!r} has {learning.MANNERS_PER_USER} manners already; delete some first"
                raise Refusal("LIMIT_EXCEEDED", message)
            weight = learning.replayed(self.applications(manner_id))
            born = {"id": manner_id, "userId": user_id, "decisionWeight": weight}
            manner = Manner.read(pattern.wire() | born | {"status": "active", "createdBy": "ai"})
            self._manners.add(manner.wire())
            return manner

    def get(self, manner_id: str) -> Manner:
        if not (stored := self._manners.get(id=manner_id)):
            raise Refusal("NOT_FOUND", f"there is no manner {manner_id!r}")
        return Manner.read(stored)

    def find(self, user_id: str, **equal: str) -> list[Manner]:
        """A user's manners with these values, such as `status="active"`, the heaviest first."""
        found = map(Manner.read, self._manners.find(userId=user_id, **equal))
        return sorted(found, key=lambda manner: manner.decision_weight, reverse=True)

    def has_room(self, user_id: str) -> bool:
        return len(self._manners.find(userId=user_id)) < learning.MANNERS_PER_USER

    def update(self, manner_id: str, changes: Record, writer: MannerWriter) -> Manner:
        _require(writer, "edit a manner", "user")
        with self._store.transaction():
            before = self.get(manner_id).wire()
            if foreign := changed_fields(before, before | changes) - {"name", "status"}:
                raise Refusal("FIELD_NOT_OWNED", f"{writer} may not write {', '.join(sorted(foreign))}")
            manner = Manner.read(before | changes)
            self._manners.replace(manner.wire())
            return manner

    def delete(self, manner_id: str, writer: MannerWriter) -> None:
        """Its applications stay in the log."""
        _require(writer, "delete a manner", "user", "manner-agent")
        with self._store.transaction():
            self._manners.remove(id=self.get(manner_id).id)

    def apply(self, manner_id: str, applied_to: str, service: str, action: str) -> Application:
        """Log that an agent acted on a manner."""
        with self._store.transaction():
            self.get(manner_id)
            new_id, now = self._new_id("application"), stored_now(self._clock)
            fields = Application(new_id, manner_id, applied_to, service, action, now).wire()
            self._log.add(fields)
            return Application.read(fields)

    def applications(self, manner_id: str) -> list[Application]:
        found = map(Application.read, self._log.find(mannerId=manner_id))
        return sorted(found, key=lambda application: application.timestamp)

    def judge(self, application_id: str, feedback: Feedback, writer: MannerWriter) -> None:
        """The only way that a weight moves, so the log always accounts for it."""
        _require(writer, "move a weight", "manner-evaluator")
        with self._store.transaction():
            if not (stored := self._log.get(id=application_id)):
                raise Refusal("NOT_FOUND", f"there is no application {application_id!r}")
            if stored.get("userFeedback", feedback) != feedback:
                raise Refusal("CONFLICT", f"{application_id!r} was judged already: {stored['userFeedback']}")
            self._judge(Application.read(stored), feedback)

    def clean_up(
        self, min_weight: float = learning.LOW_WEIGHT, min_confidence: float = learning.LOW_CONFIDENCE
    ) -> None:
        with self._store.transaction():
            now = stored_now(self._clock)
            for manner in map(Manner.read, self._manners.find()):
                if manner.decision_weight < min_weight or manner.confidence < min_confidence:
                    self._manners.remove(id=manner.id)
            for application in map(Application.read, self._log.find()):
                if age(application.timestamp, now) > learning.LOG_RETENTION:
                    self._log.remove(id=application.id)

    def _judge(self, application: Application, feedback: Feedback) -> None:
        if application.user_feedback:
            return
        score = learning.SCORES[feedback]
        order = self._log.next("feedbackOrder", mannerId=application.manner_id)
        self._log.replace(
            replace(application, user_feedback=feedback, score=score, feedback_order=order).wire()
        )
        if manner := self._manners.get(id=application.manner_id):
            weight = learning.averaged(manner["decisionWeight"], score)
            self._manners.replace(manner | {"decisionWeight": weight})

    def _judge_all(self, applied_to: str, feedback: Feedback) -> None:
        for stored in self._log.find(appliedTo=applied_to):
            self._judge(Application.read(stored), feedback)

    def _follow_event(self, change: Change) -> None:
        if change.deletes:
            self._judge_all(change.id, "reject")

    def _follow_signal(self, change: SignalChange) -> None:
        signal, before = change.signal, change.before
        if before and not before.reviewed_by and signal.reviewed_by == "user":
            self._judge_all(signal.id, "accept" if signal.status == "confirmed" else "reject")


def _require(writer: MannerWriter, deed: str, *allowed: MannerWriter) -> None:
    if writer not in allowed:
        raise Refusal("FIELD_NOT_OWNED", f"{writer} may not {deed}; only {' or '.join(allowed)} may")
