- id: events.embedding-life-cycle
  level: must
  statement: >-
    A new signal, and an event with text, gets a pending embedding without waiting for it. It turns valid when its
    vector arrives, and stale when the text changes, until it is computed again. Deleting the record deletes its
    embeddings of every version. A rebuild discards all vectors and makes each record pending again.
  reason: A vector of old or deleted text finds what is no longer there.
  remedy: Update the embeddings in the same step as the record, and compute vectors in the background.

- id: events.embedding-shape
  level: must
  statement: >-
    An embedding's version is v1, v2, v3 or legacy, and its dimension is the length of its vector. All vectors of one
    version, and every query against them, have the same length.
  reason: Vectors of different models cannot be compared, and a dot product over the shorter length hides that.
  remedy: Check the length when a vector is stored and when a search begins.

- id: events.embedding-versions
  level: must
  statement: A record has at most one embedding of each model version, and versions live side by side unless told otherwise.
  reason: A new model is tried against the old one before it replaces it.
  remedy: Key embeddings by record and version together.

- id: events.embedding-migration
  level: must
  statement: >-
    A migration gives every record of the old version a valid embedding of the new one, and then deletes the old ones
    or marks them stale. From then on, background work uses the new version.
  reason: Search must work throughout, and a retired model must not be called to refresh what it left stale.
  remedy: Compute all new vectors first, and retire the old version last.

- id: events.embedding-search
  level: must
  statement: >-
    A search gives the topK valid embeddings of one version with the highest cosine similarity, best first, and none
    below the minimum. It never gives an expired or rejected signal.
  reason: Results are handed to the AI as facts about the user. A rejected signal is one that the user called wrong.
  remedy: Filter first, then sort, then cut.

- id: events.weighted-event-search
  level: must
  statement: >-
    Events and AI cards share one table of embeddings. A search ranks them by similarity times a weight for the author
    and one for the kind of card. By default the user's events come before sprouts, and sprouts before roots.
  reason: >-
    The AI's own answers would otherwise crowd out the user's notes. An event has no role field, so a card counts as
    the assistant's and every other event as the user's.
  remedy: Apply the weights when ranking, before the cut to topK, and never store them on the event.
