- id: events.sibling-order
  level: must
  statement: >-
    Children are the live events that name a parent, ordered by position. A move puts the event at the index asked
    for and keeps the order of the others, however often it is repeated. It never writes to a parent.
  reason: A list of children on the parent would be a second truth, and halving a gap runs out of digits.
  remedy: Write the child's parentEventId and position, and renumber the siblings when no number fits.

- id: events.two-way-links
  level: must
  statement: A live event has another in linkedEventIds exactly when the other has it in backlinks.
  reason: A link with one end shows on one side only, and cannot be removed from the other.
  remedy: Write both ends in one transaction.

- id: events.children-outlive-parent
  level: should
  statement: >-
    Deleting an event deletes no child but its AI cards. A child may keep its pointer, or move up to the nearest
    live ancestor.
  reason: Only the cards' cascade is called for, and each child is the user's own work.
  remedy: Limit the cascade to events with a conversationType.

- id: events.root-card
  level: must
  statement: >-
    A Root is an event under its host that holds one question and its answer, in its fields and in its eventlog. It
    has no time block, and positions keep the order of the conversation. Under a Sprout it takes the Sprout's source.
  reason: As an ordinary event, a conversation needs no store, history or editor of its own.
  remedy: Create it through the event service, with conversationType root.

- id: events.sprout-card
  level: must
  statement: >-
    A Sprout is an event under the host, and the Roots that it gathers move under it in their order. Its summary is
    its title and eventlog, and it copies no turn. Only an inline Sprout is mentioned in the host's eventlog.
  reason: The Sprout's id is the conversation's id, so its turns are found by parent and never go stale.
  remedy: Reparent the Roots in the transaction that creates the Sprout.

- id: events.cards-stay-hidden
  level: must
  statement: >-
    An AI card joins no view by itself, whatever its fields. The user may put one in Library, Workspace or Sky, and
    the tree shows it only while it is in Library.
  reason: Its host is already shown, and conversations would crowd out the user's own notes.
  remedy: Filter on conversationType, never on source.

- id: events.cards-stay-local
  level: must
  statement: The syncMode of an AI card is local-only, and no write changes that.
  reason: A conversation is private, and means nothing to a calendar.
  remedy: Set it when the card is created, and refuse or undo any other value.

- id: events.cards-go-with-host
  level: must
  statement: Deleting an event deletes its Sprouts and Roots, those under a Sprout included.
  reason: A card is reached only through its host, so one left behind can be neither seen nor deleted.
  remedy: Cascade through the tree in the transaction that deletes the host.
