shared:
  - &mark {eventId: e1, type: highlight, content: Ship in May, createdBy: user}
  - &marked
    - {call: events.create, with: {event: {id: e1, title: Notes}}}
    - {call: events.create_signal, with: {signal: *mark}, save: s}
  - &second {call: events.create_signal, with: {signal: {<<: *mark, content: Hire a designer}}, save: t}
  - &of-s {entity: signal, id: !ref s.id}
  - &of-event {entity: event, id: e1}
  - &list {call: events.list_embeddings, with: *of-s}
  - &list-event {call: events.list_embeddings, with: *of-event}
  - &put {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: [1, 0]}}
  - &put-v2 {call: events.put_embedding, with: {<<: *of-s, modelVersion: v2, embedding: [0, 1, 0]}}
  - &put-event {call: events.put_embedding, with: {<<: *of-event, modelVersion: v1, embedding: [1, 0]}}
  - &reword {call: events.update_signal, with: {id: !ref s.id, changes: {content: Ship in June}}}
  - &compute {call: events.compute_embeddings}
  - &query {entity: signal, query: [1, 0], modelVersion: v1}
  - &search {call: events.search_similar, with: *query}
  - &v1-pending !has {modelVersion: v1, status: pending}
  - &v1-valid !has {modelVersion: v1, status: valid}
  - &v1-stale !has {modelVersion: v1, status: stale}
  - &v2-valid !has {modelVersion: v2, status: valid}
  # The root is nearest to the query, and the user's event farthest.
  - &cards
    - {call: events.create, with: {event: {id: e1, title: Notes}}}
    - call: events.create
      with:
        writer: ai-chat
        event: &card {id: root, conversationType: root, source: "local:ai_chat_card", parentEventId: e1, title: Why, syncMode: local-only}
    - {call: events.create, with: {writer: ai-chat, event: {<<: *card, id: sprout, conversationType: sprout}}}
    - {call: events.put_embedding, with: {entity: event, id: e1, modelVersion: v1, embedding: [3, 4]}}
    - {call: events.put_embedding, with: {entity: event, id: sprout, modelVersion: v1, embedding: [4, 3]}}
    - {call: events.put_embedding, with: {entity: event, id: root, modelVersion: v1, embedding: [5, 0]}}

cases:
  - id: embeddings/pending-then-valid-then-stale
    clause: events.embedding-life-cycle
    description: only a change of the content makes it stale
    steps:
      - *marked
      - {<<: *list, expect: [*v1-pending]}
      - *put
      - {call: events.update_signal, with: {id: !ref s.id, changes: {slateNodePath: [0], content: Ship in May}}}
      - {<<: *list, expect: [*v1-valid]}
      - *reword
      - {<<: *list, expect: [*v1-stale]}
      - *put
      - {<<: *list, expect: [*v1-valid]}
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Ship in June.}}
      - {<<: *list, expect: [*v1-stale]}

  - id: embeddings/the-background-job-catches-up
    clause: events.embedding-life-cycle
    description: it computes what is pending or stale, and nothing twice
    steps:
      - *marked
      - *reword
      - {<<: *list, expect: [*v1-pending]}
      - {<<: *compute, should: {events.embedding-jobs: 2}}
      - {<<: *compute, should: {events.embedding-jobs: 0}}
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Ship in June.}}
      - {<<: *compute, should: {events.embedding-jobs: 1}}
      - {<<: *list, expect: [*v1-valid]}
      - {<<: *list-event, expect: [*v1-valid]}

  - id: embeddings/a-vector-of-old-text-is-refused
    clause: events.refuses-bad-requests
    description: the text changed while the vector was computed
    steps:
      - *marked
      - *reword
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: [1], text: Ship in May}, error: CONFLICT}
      - {<<: *list, expect: [*v1-pending]}
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: [1], text: Ship in June}}

  - id: embeddings/an-event-follows-its-text
    clause: events.embedding-jobs
    description: its title, eventlog and description count, and its tags do not
    steps:
      - {call: events.create, with: {event: {id: e1}}}
      - {<<: *list-event, expect: []}
      - {call: events.update, with: {id: e1, changes: {title: Notes}}}
      - {<<: *list-event, expect: [*v1-pending]}
      - *put-event
      - {call: events.update, with: {id: e1, changes: {tags: [work]}}}
      - {<<: *list-event, expect: [*v1-valid]}
      - {call: events.update, with: {id: e1, changes: {description: An agenda}}}
      - {<<: *list-event, expect: [*v1-stale]}
      - *put-event
      - {call: events.update, with: {id: e1, changes: {eventlog: The minutes}}}
      - {<<: *list-event, expect: [*v1-stale]}
      - {call: events.update, with: {id: e1, changes: {title: null, eventlog: null, description: null}}}
      - {<<: *list-event, expect: []}

  - id: embeddings/deletion-takes-every-version
    clause: events.embedding-life-cycle
    description: an event takes its own and its signals' embeddings with it
    steps:
      - *marked
      - *put
      - *put-v2
      - {call: events.delete, with: {id: e1}}
      - {<<: *list, expect: []}
      - {<<: *list-event, expect: []}
      - {<<: *put, should_error: NOT_FOUND}

  - id: embeddings/all-can-be-discarded-and-rebuilt
    clause: events.embedding-jobs
    description: each record with text is pending again, in the current version alone
    steps:
      - *marked
      - {call: events.create, with: {event: {id: blank}}}
      - *put
      - *put-v2
      - {call: events.rebuild_embeddings}
      - {<<: *list, expect: [*v1-pending]}
      - {<<: *compute, expect: 2}
      - {<<: *list-event, expect: [*v1-valid]}

  - id: embeddings/a-vector-reads-back
    clause: events.embedding-shape
    description: with its dimension and its local time
    steps:
      - *marked
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: [0.1, -2, 0], computeTimeMs: 0}}
      - <<: *list
        expect:
          - !has
            signalId: !ref s.id
            embedding: [!near 0.1, -2, 0]
            dimension: 3
            generatedAt: 2026-01-10 08:00:00
        should: {events.embedding-jobs: [!has {computeTimeMs: 0}]}

  - id: embeddings/one-length-for-each-version
    clause: events.embedding-shape
    description: a vector of another length is never compared
    steps:
      - *marked
      - *second
      - *put
      - call: events.put_embedding
        with: {entity: signal, id: !ref t.id, modelVersion: v1, embedding: [1, 0, 0]}
        should_error: DIMENSION_MISMATCH
      - {call: events.search_similar, with: {<<: *query, query: [1]}, should_error: DIMENSION_MISMATCH, expect: []}
      - {<<: *search, attempt: true, expect: [!has {signalId: !ref s.id}]}

  - id: embeddings/a-malformed-embedding-is-refused
    clause: events.refuses-bad-requests
    description: no numbers, one beyond 32 bits, or a vendor's name for the version
    steps:
      - *marked
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: []}, error: INVALID_ARGUMENT}
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: [1e39]}, error: INVALID_ARGUMENT}
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: ada-002, embedding: [1]}, error: INVALID_ARGUMENT}

  - id: embeddings/versions-live-side-by-side
    clause: events.embedding-versions
    description: each is searched alone, and all go stale together
    steps:
      - *marked
      - *put
      - *put-v2
      - {<<: *list, expect: !unordered [*v1-valid, *v2-valid]}
      - call: events.search_similar
        with: {entity: signal, query: [0, 1, 0], modelVersion: v2}
        expect: [!has {similarity: !near 1}]
      - *reword
      - {<<: *list, expect: !unordered [*v1-stale, !has {modelVersion: v2, status: stale}]}

  - id: embeddings/generating-may-keep-the-old-version
    clause: events.embedding-versions
    description: or drop it when told to, for the named records only
    steps:
      - *marked
      - *second
      - *put
      - {call: events.generate_embeddings, with: &generate {entity: signal, ids: [!ref s.id], modelVersion: v2, keepOldVersion: true}}
      - {<<: *list, expect: !unordered [*v1-valid, *v2-valid]}
      - {call: events.generate_embeddings, with: {<<: *generate, keepOldVersion: false}}
      - {<<: *list, expect: [*v2-valid]}
      - {call: events.list_embeddings, with: {entity: signal, id: !ref t.id}, expect: [*v1-pending]}
      - {call: events.generate_embeddings, with: {entity: signal, ids: [!ref t.id], modelVersion: v2}}
      - {call: events.list_embeddings, with: {entity: signal, id: !ref t.id}, should: {events.embedding-jobs: !unordered [*v1-pending, *v2-valid]}}
      - {call: events.generate_embeddings, with: {<<: *generate, ids: [!ref t.id, nothing]}, should_error: NOT_FOUND}

  - id: embeddings/a-migration-outdates-the-old-version
    clause: events.embedding-migration
    description: which is then stale, and found by no search
    steps:
      - *marked
      - *put
      - {call: events.migrate_embeddings, with: {fromVersion: v1, toVersion: v2}}
      - {<<: *list, expect: !unordered [*v1-stale, *v2-valid]}
      - {<<: *search, expect: [], optional: true}
      - {<<: *compute, should: {events.embedding-jobs: 0}}
      - {<<: *list-event, should: {events.embedding-jobs: [*v2-valid]}}
      - *second
      - {call: events.list_embeddings, with: {entity: signal, id: !ref t.id}, should: {events.embedding-jobs: [!has {modelVersion: v2}]}}

  - id: embeddings/a-migration-can-delete-and-be-reversed
    clause: events.embedding-migration
    description: there and back leaves the first version in use
    steps:
      - *marked
      - *second
      - *compute
      - {call: events.migrate_embeddings, with: {fromVersion: v1, toVersion: v2, deleteOld: true}}
      - {call: events.list_embeddings, with: {entity: signal, id: !ref t.id}, expect: [*v2-valid]}
      - {<<: *list, expect: [*v2-valid]}
      - {call: events.migrate_embeddings, with: {fromVersion: v2, toVersion: v1, deleteOld: true}}
      - *reword
      - *compute
      - {<<: *list, expect: [*v1-valid]}

  - id: embeddings/a-migration-to-itself-is-refused
    clause: events.refuses-bad-requests
    description: it would delete all that it made
    steps:
      - *marked
      - *put
      - {call: events.migrate_embeddings, with: {fromVersion: v1, toVersion: v1, deleteOld: true}, error: INVALID_ARGUMENT}
      - {<<: *list, expect: [*v1-valid]}

  - id: embeddings/search-ranks-by-cosine
    clause: events.embedding-search
    description: a long vector does not win by its length
    steps:
      - *marked
      - *second
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: [30, 40]}}
      - {call: events.put_embedding, with: {entity: signal, id: !ref t.id, modelVersion: v1, embedding: [2, 0]}}
      - <<: *search
        expect: [&best !has {signalId: !ref t.id, similarity: !near 1}, !has {signalId: !ref s.id, similarity: !near 0.6}]
      - {call: events.search_similar, with: {<<: *query, topK: 1}, expect: [*best]}
      - {call: events.search_similar, with: {<<: *query, minSimilarity: 0.7}, expect: [*best]}
      - {call: events.search_similar, with: {<<: *query, topK: 0}, should: {events.search-ranking: []}}
      - {call: events.search_similar, with: {<<: *query, minSimilarity: 1}, should: {events.search-ranking: [*best]}}

  - id: embeddings/search-skips-what-is-not-current
    clause: events.embedding-search
    description: pending and stale embeddings, and expired signals
    steps:
      - *marked
      - {<<: *search, expect: []}
      - *put
      - *reword
      - {<<: *search, expect: []}
      - *put
      - {call: events.update_signal, with: {id: !ref s.id, changes: {status: expired}}}
      - {<<: *search, expect: []}
      - {call: events.create_signal, with: {signal: {<<: *mark, createdBy: ai}}, save: s}
      - *put
      - {call: events.update_signal, with: {id: !ref s.id, changes: {status: rejected}}}
      - {<<: *search, should: {events.search-ranking: []}}

  - id: embeddings/a-zero-vector-resembles-nothing
    clause: events.search-ranking
    description: its similarity is 0
    steps:
      - *marked
      - {call: events.put_embedding, with: {<<: *of-s, modelVersion: v1, embedding: [0, 0]}}
      - {<<: *search, expect: [!has {similarity: 0}]}

  - id: embeddings/a-text-finds-itself
    clause: events.embedding-search
    description: whatever the embedder, a signal's own content is its best query
    steps:
      - *marked
      - *second
      - *compute
      - call: events.search_similar
        with: {entity: signal, query: Hire a designer, topK: 1}
        expect: [!has {signalId: !ref t.id}]

  - id: embeddings/the-user-outranks-the-assistant
    clause: events.weighted-event-search
    description: at equal similarity, the user's event comes first
    steps:
      - *cards
      - {call: events.put_embedding, with: {entity: event, id: sprout, modelVersion: v1, embedding: [3, 4]}}
      - {call: events.put_embedding, with: {entity: event, id: root, modelVersion: v1, embedding: [3, 4]}}
      - call: events.search_similar
        with: {<<: *query, entity: event}
        should: {events.search-ranking: [!has {eventId: e1}, !has {eventId: sprout}, !has {eventId: root}]}
      - {call: events.search_similar, with: {<<: *query, entity: event, topK: 1}, expect: [!has {eventId: e1}]}

  - id: embeddings/weights-apply-before-the-cut
    clause: events.search-ranking
    description: the nearest vector drops out of the top two, and the minimum still applies to the similarity
    steps:
      - *cards
      - call: events.search_similar
        with: &weighted {<<: *query, entity: event, topK: 2, weights: {user: 2, assistant: 0.5, sprout: 2.5, root: 0.5}}
        expect:
          - !has {eventId: e1, similarity: !near 0.6, score: !near 1.2}
          - !has {eventId: sprout, similarity: !near 0.8, score: !near 1}
      - call: events.search_similar
        with: {<<: *weighted, minSimilarity: 0.9}
        expect: [!has {eventId: root, score: !near 0.25}]
      - {call: events.search_similar, with: {<<: *weighted, weights: {assistant: 0}}, expect: [!has {eventId: e1}]}

  - id: embeddings/a-card-without-a-log-has-its-turn
    clause: events.embedding-jobs
    description: its question and its answer are its text
    steps:
      - {call: events.create, with: {writer: ai-chat, event: {id: e1, conversationType: root, userQuestion: Why, aiResponse: Because}}}
      - {call: events.put_embedding, with: {<<: *of-event, modelVersion: v1, embedding: [1, 0], text: "Why\nBecause"}}
      - {<<: *list-event, expect: [*v1-valid]}

  - id: embeddings/the-current-version-is-asked-for-too
    clause: events.embedding-jobs
    description: a record that has only another version gets the current one when its text changes
    steps:
      - *marked
      - {call: events.generate_embeddings, with: {entity: signal, ids: [!ref s.id], modelVersion: v2, keepOldVersion: false}}
      - *reword
      - {<<: *list, expect: !unordered [*v1-pending, !has {modelVersion: v2, status: stale}]}

  - id: embeddings/an-edited-event-is-stale
    clause: events.embedding-life-cycle
    description: a new title or body outdates its vector, whoever writes it, and a new tag does not
    steps:
      - [{call: events.create, with: {event: {id: e1, title: Notes}}}, *put-event]
      - [{call: events.update, with: {id: e1, changes: {tags: [work], title: Notes}}}, {<<: *list-event, expect: [*v1-valid]}]
      - [{call: events.update, with: {id: e1, changes: {eventlog: Minutes}}}, {<<: *list-event, expect: [*v1-stale]}, *put-event]
      - [{call: events.update, with: {id: e1, changes: {title: Remote}, writer: sync}}, {<<: *list-event, expect: [*v1-stale]}]
      - {call: events.search_similar, with: {<<: *query, entity: event}, expect: [], optional: true}

  - id: embeddings/go-with-their-signal
    clause: events.embedding-life-cycle
    description: whether it is deleted, loses its node or is purged, and another signal's stay
    only_with: [events.delete_signal, events.signal_node_removed, events.sweep_signals]
    steps:
      - [*marked, *second, *put, *put-v2]
      - [{call: events.delete_signal, with: {id: !ref s.id}}, {<<: *list, expect: []}]
      - [{call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [0]}}, save: s}, *put]
      - [{call: events.signal_node_removed, with: {eventId: e1, path: [0]}}, {<<: *list, expect: []}]
      - [{call: events.create_signal, with: {signal: *mark}, save: s}, *put, {call: events.update_signal, with: {id: !ref s.id, changes: {status: expired}}}]
      - [{call: clock.set, with: {now: 2027-01-10T00:00:00Z}}, {call: events.sweep_signals}, {<<: *list, expect: []}]
      - {call: events.list_embeddings, with: {entity: signal, id: !ref t.id}, expect: [*v1-pending]}

  - id: embeddings/a-search-keeps-to-its-version
    clause: events.embedding-versions
    description: a vector of the same length in another version, or of an event, is not found
    steps:
      - [*marked, *second, *put, *put-event]
      - {call: events.put_embedding, with: {entity: signal, id: !ref t.id, modelVersion: v2, embedding: [1, 0]}}
      - {<<: *search, expect: [!has {signalId: !ref s.id}]}
      - {call: events.search_similar, with: {<<: *query, modelVersion: v2, topK: 5, minSimilarity: 0.5}, expect: [!has {signalId: !ref t.id}]}

  - id: embeddings/cards-are-embedded-too
    clause: events.weighted-event-search
    description: a Root has an embedding among the events', which goes with its host
    only_with: [events.create_root]
    steps:
      - {call: events.create, with: {event: {id: e1, title: Notes}}}
      - [{call: events.create_root, with: {hostEventId: e1, userQuestion: Why, aiResponse: Because}, save: root}, *compute]
      - {call: events.list_embeddings, with: &of-root {entity: event, id: !ref root.id}, expect: [*v1-valid]}
      - [{call: events.delete, with: {id: e1}}, {call: events.list_embeddings, with: *of-root, expect: []}]
