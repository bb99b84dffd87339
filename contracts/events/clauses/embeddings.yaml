- id: events.embedding-life-cycle
  level: must
  statement: >-
    A new signal gets a pending embedding without waiting for it. An embedding turns valid when its vector arrives, and
    stale when the text of its signal or event changes, until it is computed again. Deleting the record deletes its
    embeddings of every version.
  reason: A vector of old or deleted text finds what is no longer there.
  remedy: Update the embeddings in the same step as the record, and compute vectors in the background.

- id: events.embedding-shape
  level: must
  statement: >-
    An embedding's version is v1, v2, v3 or legacy, and its dimension is the length of its vector. A search never
    compares vectors of different lengths.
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
    A migration gives every record of the old version a valid embedding of the new one, and then deletes the old ones or
    marks them stale.
  reason: Search must work throughout.
  remedy: Compute all new vectors first, and retire the old version last.

- id: events.embedding-search
  level: must
  statement: >-
    A search gives the topK valid embeddings of one version with the highest cosine similarity, best first, and none
    below the minimum. It never gives an expired signal.
  reason: Results are handed to the AI as facts about the user.
  remedy: Filter first, then sort, then cut.

- id: events.weighted-event-search
  level: must
  statement: >-
    Events and AI cards share one table of embeddings. At equal similarity, a search ranks the user's events before the
    cards.
  reason: >-
    The AI's own answers would otherwise crowd out the user's notes. An event has no role field, so a card counts as
    the assistant's and every other event as the user's.
  remedy: Apply the weights when ranking, before the cut to topK, and never store them on the event.
