shared:
  - &host {call: events.create, with: {event: {id: e1, title: Notes}}, save: event}
  - &other {call: events.create, with: {event: {id: e2, title: More}}}
  - &mark {eventId: e1, type: highlight, content: Ship in May, createdBy: user}
  - &guess {eventId: e1, type: ai_highlight_suggested, content: Ship in May, createdBy: ai, confidence: 0.85}
  - &copy {eventId: e1, type: user_copy, content: Ship in May, createdBy: system}
  - &marked [*host, {call: events.create_signal, with: {signal: *mark}, save: s}]
  - &guessed [*host, {call: events.create_signal, with: {signal: *guess}, save: s}]
  - &confirm {call: events.update_signal, with: {id: !ref s.id, changes: {status: confirmed}}}
  - &reject {call: events.update_signal, with: {id: !ref s.id, changes: {status: rejected}}}
  - &expire {call: events.update_signal, with: {id: !ref s.id, changes: {status: expired}}}
  - &revive {call: events.update_signal, with: {id: !ref s.id, changes: {status: active}}}
  - &get {call: events.get_signal, with: {id: !ref s.id}}
  - &list {call: events.list_signals, with: {eventId: e1}}
  - &index {call: events.signal_index, with: {eventId: e1}}
  - &sweep {call: events.sweep_signals}
  - &an-hour-later {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}
  - &no-counts !one-of [null, !has {highlightCount: 0, questionCount: 0, actionItemCount: 0}]

cases:
  - id: signals/a-new-signal-is-active
    clause: events.signal-shape
    description: it has what it was given and no optional field
    steps:
      - *marked
      - <<: *get
        expect: !has
          <<: *mark
          status: active
          confidence: !absent
          textRange: !absent
          behaviorMeta: !absent
          reviewedAt: !absent

  - id: signals/a-place-at-zero-is-kept
    clause: events.signal-shape
    description: the first node and an empty range at its start are places too
    steps:
      - *host
      - call: events.create_signal
        with: {signal: {<<: *mark, slateNodePath: [0], textRange: {start: 0, end: 0}}}
        save: s
      - {<<: *get, expect: !has {slateNodePath: [0], textRange: {start: 0, end: 0}}}

  - id: signals/a-malformed-signal-is-refused
    clause: events.signal-shape
    description: an unknown type, author or status is stored neither by a creation nor by an update
    steps:
      - *marked
      - {call: events.create_signal, with: {signal: {<<: *mark, type: important}}, should_error: INVALID_FIELD, expect: !lacking important}
      - {call: events.create_signal, with: {signal: {<<: *mark, createdBy: robot}}, should_error: INVALID_FIELD, expect: !lacking robot}
      - {call: events.create_signal, with: {signal: {<<: *mark, status: open}}, should_error: INVALID_FIELD, expect: !has {status: active}}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {status: open}}, should_error: INVALID_FIELD, expect: !has {status: active}}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {type: important}}, should_error: INVALID_FIELD, expect: !lacking important}
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [-1]}}, should_error: INVALID_FIELD}
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: []}}, should_error: INVALID_FIELD}
      - {call: events.create_signal, with: {signal: {<<: *mark, textRange: {start: 1, end: 0}}}, should_error: INVALID_FIELD}
      - {call: events.create_signal, with: {signal: {eventId: e1, type: highlight, createdBy: user}}, should_error: INVALID_FIELD}

  - id: signals/identity-never-changes
    clause: events.refuses-bad-requests
    description: an update of the id, event, type, author, timestamp or reviewer is refused
    steps:
      - *marked
      - *other
      - {call: events.update_signal, with: {id: !ref s.id, changes: {id: another}}, error: IMMUTABLE_FIELD}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {eventId: e2}}, error: IMMUTABLE_FIELD}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {type: question}}, error: IMMUTABLE_FIELD}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {createdBy: ai}}, error: IMMUTABLE_FIELD}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {reviewedBy: user}}, error: IMMUTABLE_FIELD}
      - call: events.update_signal
        with: {id: !ref s.id, changes: {timestamp: 2026-01-01 00:00:00}}
        error: IMMUTABLE_FIELD
      - {<<: *get, expect: !ref s}

  - id: signals/an-update-changes-what-it-names
    clause: events.signal-shape
    description: sending a signal back changes nothing, and an edit leaves its status and its timestamp
    steps:
      - *guessed
      - *an-hour-later
      - {call: events.update_signal, with: {id: !ref s.id, changes: !ref s}, expect: !ref s}
      - call: events.update_signal
        with:
          id: !ref s.id
          changes: &edit {content: New, slateNodePath: [1], textRange: {start: 1, end: 4}, behaviorMeta: {actionCount: 2}}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {confidence: null}}, attempt: true}
      - {<<: *get, expect: !has {<<: *edit, status: active, timestamp: 2026-01-10 08:00:00}, should: {events.signal-review: !has {confidence: !absent , updatedAt: 2026-01-10 09:00:00}}}

  - id: signals/a-deleted-signal-is-gone
    clause: events.signal-shape
    description: it can no longer be read, and its event stays
    steps:
      - *marked
      - {call: events.delete_signal, with: {id: !ref s.id}}
      - {<<: *get, error: NOT_FOUND}
      - {call: events.delete_signal, with: {id: !ref s.id}, should_error: NOT_FOUND}
      - {call: events.get, with: {id: e1}, expect: !ref event}

  - id: signals/the-id-names-its-kind
    clause: events.signal-id-form
    description: signal_ and 21 characters
    steps:
      - *host
      - {call: events.create_signal, with: {signal: *mark}, expect: !has {id: !matching 'signal_[\w-]{21}'}}

  - id: signals/times-are-local
    clause: events.local-time
    description: midnight UTC is 19:00 of the day before in New York
    tz: America/New_York
    steps:
      - *guessed
      - *an-hour-later
      - <<: *confirm
        expect: !has {timestamp: 2026-01-09 19:00:00, reviewedAt: &eight !one-of [!absent , 2026-01-09 20:00:00], updatedAt: *eight}

  - id: signals/content-is-kept-exactly
    clause: events.signal-content
    description: line breaks, an emoji and 500 characters
    steps:
      - *host
      - {call: events.create_signal, with: {signal: {<<: *mark, content: " 重点\n😀 "}}, expect: !has {content: !includes ["重点\n😀"]}, should: {events.signal-bounds: !has {content: " 重点\n😀 "}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: ""}}, attempt: true, expect: !has {content: ""}}
      - call: events.create_signal
        with: {signal: {<<: *mark, content: !repeat [重, 500]}}
        expect: !has {content: !repeat [重, 500]}
      - {call: events.create_signal, with: {signal: {<<: *copy, content: ""}}, expect: !has {content: ""}, clause: events.signal-bounds}

  - id: signals/long-content-may-be-cut
    clause: events.signal-content
    description: only its end is cut
    steps:
      - *host
      - call: events.create_signal
        with: {signal: {<<: *mark, content: !join [!repeat [a, 499], 😀bc]}}
        expect: !has {content: !matching 'a{490}.*'}
        should: {events.signal-bounds: !has {content: !matching 'a{499}(😀|😀bc)?'}}

  - id: signals/confidence-runs-from-zero-to-one
    clause: events.signal-confidence
    description: both ends are kept, and what lies beyond is stored by no write
    steps:
      - *guessed
      - {call: events.create_signal, with: {signal: {<<: *guess, content: a, confidence: 0}}, expect: !has {confidence: 0}}
      - {call: events.create_signal, with: {signal: {<<: *guess, content: b, confidence: 1}}, expect: !has {confidence: 1}}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {confidence: 0}}, expect: !has {confidence: 0}}
      - {call: events.create_signal, with: {signal: {<<: *guess, content: c, confidence: -0.01}}, should_error: INVALID_FIELD, expect: &in-range !has {confidence: !one-of [!absent , 0, 1]}}
      - {call: events.create_signal, with: {signal: {<<: *guess, content: d, confidence: 1.01}}, should_error: INVALID_FIELD, expect: *in-range}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {confidence: 85}}, should_error: INVALID_FIELD, expect: !has {confidence: !none-of [85]}}

  - id: signals/confirming-promotes-a-suggestion
    clause: events.signal-status
    description: it is confirmed, and can only expire from there
    steps:
      - *guessed
      - *confirm
      - {<<: *get, expect: !has {type: !one-of [highlight, ai_highlight_suggested], status: confirmed, createdBy: ai, confidence: 0.85}, should: {events.signal-review: !has {type: highlight, status: confirmed, reviewedBy: user, reviewedAt: 2026-01-10 08:00:00}}}
      - {<<: *reject, should_error: INVALID_TRANSITION, expect: !has {status: confirmed}}
      - {<<: *revive, should_error: INVALID_TRANSITION, expect: !has {status: confirmed}}
      - {<<: *expire, expect: !has {status: expired}, should: {events.signal-review: !has {status: expired, reviewedBy: user}}}

  - id: signals/the-system-may-review
    clause: events.signal-review
    description: a detected question that the system confirms becomes a question
    steps:
      - *host
      - {call: events.create_signal, with: {signal: {<<: *guess, type: ai_question_detected}}, save: s}
      - call: events.update_signal
        with: {id: !ref s.id, changes: {status: confirmed, reviewedBy: system}}
        expect: !has {type: question, reviewedBy: system}

  - id: signals/a-rejection-is-final
    clause: events.signal-status
    description: a rejected suggestion stays a suggestion, and takes no other status
    steps:
      - *guessed
      - {<<: *reject, expect: !has {status: rejected}, should: {events.signal-review: !has {type: ai_highlight_suggested, status: rejected, reviewedBy: user}}}
      - {<<: *confirm, should_error: INVALID_TRANSITION, expect: !has {status: rejected}}
      - {<<: *revive, should_error: INVALID_TRANSITION, expect: !has {status: rejected}}
      - {<<: *expire, should_error: INVALID_TRANSITION, expect: !has {status: rejected}}

  - id: signals/a-users-mark-is-not-reviewed
    clause: events.refuses-bad-requests
    description: it cannot be confirmed or rejected, not even from the start
    steps:
      - *marked
      - {<<: *confirm, error: INVALID_TRANSITION}
      - {<<: *reject, error: INVALID_TRANSITION}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: b, status: confirmed}}, error: INVALID_TRANSITION}

  - id: signals/expiry-is-final
    clause: events.signal-status
    description: no update brings an expired signal back
    steps:
      - *guessed
      - {<<: *expire, expect: !has {status: expired, reviewedAt: !absent }}
      - {<<: *expire, attempt: true}
      - {<<: *revive, should_error: INVALID_TRANSITION, expect: !has {status: expired}}
      - {<<: *confirm, should_error: INVALID_TRANSITION, expect: !has {status: expired}}
      - {<<: *reject, should_error: INVALID_TRANSITION, expect: !has {status: expired}}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {content: New}}, should_error: INVALID_TRANSITION, expect: !has {status: expired}}

  - id: signals/a-repeated-mark-is-the-same-signal
    clause: events.signal-repeats
    description: also on a later day
    steps:
      - *marked
      - {call: clock.set, with: {now: 2026-01-12T00:00:00Z}}
      - {call: events.create_signal, with: {signal: *mark}, expect: !ref s}
      - {<<: *list, expect: [!ref s]}

  - id: signals/any-difference-makes-another-signal
    clause: events.signal-deduplication
    description: the event, the type and the content each count
    steps:
      - *marked
      - *other
      - {call: events.create_signal, with: {signal: {<<: *mark, eventId: e2}}, expect: &new !has {id: !none-of [!ref s.id]}}
      - {call: events.create_signal, with: {signal: {<<: *mark, type: question}}, expect: *new}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: Ship in June}}, expect: *new}
      - {call: events.create_signal, with: {signal: {<<: *mark, createdBy: system}}, should: {events.signal-repeats: *new}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: ship in may}}, should: {events.signal-repeats: *new}}
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [0]}}, should: {events.signal-repeats: *new}}
      - {call: events.create_signal, with: {signal: {<<: *mark, textRange: {start: 0, end: 11}}}, should: {events.signal-repeats: *new}}

  - id: signals/a-reviewed-suggestion-does-not-return
    clause: events.signal-repeats
    description: suggesting it again gives the confirmed signal, and only expiry makes room
    steps:
      - *guessed
      - *confirm
      - {call: events.create_signal, with: {signal: *guess}, expect: !has {id: !ref s.id, status: confirmed}}
      - *expire
      - {call: events.create_signal, with: {signal: *guess}, expect: *new, save: again}
      - {call: events.update_signal, with: {id: !ref again.id, changes: {status: rejected}}}
      - {call: events.create_signal, with: {signal: *guess}, expect: !has {id: !ref again.id, status: rejected}}

  - id: signals/repeated-behaviour-adds-up
    clause: events.signal-repeats
    description: counts and times are summed, and the latest summary is kept
    steps:
      - *host
      - {call: events.create_signal, with: {signal: *copy}, save: s}
      - call: events.create_signal
        with: {signal: {<<: *copy, behaviorMeta: {actionCount: 3, nodeSummary: Old, articleSummary: Plan}}}
        expect: !has {behaviorMeta: {actionCount: 4, nodeSummary: Old, articleSummary: Plan}}
      - {call: events.create_signal, with: {signal: {<<: *copy, behaviorMeta: {actionCount: 0, totalDwellTime: 200}}}}
      - *an-hour-later
      - {call: events.create_signal, with: {signal: {<<: *copy, behaviorMeta: {totalDwellTime: 50, nodeSummary: New}}}}
      - <<: *list
        expect:
          - !has
            timestamp: 2026-01-10 08:00:00
            updatedAt: 2026-01-10 09:00:00
            behaviorMeta: {actionCount: 5, totalDwellTime: 250, nodeSummary: New, articleSummary: Plan}

  - id: signals/behaviour-is-kept-apart
    clause: events.signal-repeats
    description: by conversation, by session and by local day
    steps:
      - *host
      - {call: events.create_signal, with: {signal: *copy}, save: s}
      - {call: events.create_signal, with: {signal: {<<: *copy, behaviorMeta: {relatedConversationId: c}}}, expect: *new}
      - {call: events.create_signal, with: {signal: {<<: *copy, behaviorMeta: {relatedSessionId: f}}}, expect: *new}
      - {call: clock.set, with: {now: 2026-01-10T15:59:59Z}}
      - {call: events.create_signal, with: {signal: *copy}, expect: !has {id: !ref s.id}}
      - {call: clock.set, with: {now: 2026-01-10T16:00:00Z}}
      - {call: events.create_signal, with: {signal: *copy}, expect: *new}

  - id: signals/text-change-thresholds
    clause: events.signal-text-change
    description: exactly 10% and exactly 50% are moderate
    steps:
      - {call: events.classify_text_change, with: {before: "", after: ""}, expect: none}
      - {call: events.classify_text_change, with: {before: abcdefghijk, after: abcdefghijX}, expect: minor}
      - {call: events.classify_text_change, with: {before: abcdefghij, after: abcdefghiX}, expect: moderate}
      - {call: events.classify_text_change, with: {before: abcdefghij, after: abcdeXXXXX}, expect: moderate}
      - {call: events.classify_text_change, with: {before: abcdefghijk, after: abcdeXXXXXX}, expect: major}
      - {call: events.classify_text_change, with: {before: a, after: ""}, expect: major}

  - id: signals/text-change-is-measured-in-code-points
    clause: events.signal-text-change
    description: an emoji counts once, an insertion shifts nothing, and the longer text is the measure
    steps:
      - {call: events.classify_text_change, with: {before: abcdefghij, after: abcdefghij😀}, expect: minor}
      - {call: events.classify_text_change, with: {before: 😀, after: 😁}, expect: major}
      - {call: events.classify_text_change, with: {before: abcdefghij, after: Xabcdefghij}, expect: minor}
      - {call: events.classify_text_change, with: {before: abcdefghijX, after: abcdefghij}, expect: minor}

  - id: signals/a-minor-change-is-taken-over
    clause: events.signal-text-change
    description: the same text changes nothing, and a typo updates the content
    steps:
      - *marked
      - *an-hour-later
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Ship in May}, expect: !ref s}
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Ship in May.}}
      - {<<: *get, expect: !has {content: Ship in May., status: active}}

  - id: signals/a-moderate-change-is-dated
    clause: events.signal-text-change
    description: a confirmed signal stays confirmed, with either text
    steps:
      - *guessed
      - *confirm
      - *an-hour-later
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Ship in June}}
      - <<: *get
        expect: !has {status: confirmed, updatedAt: 2026-01-10 09:00:00, content: !one-of [Ship in May, Ship in June]}

  - id: signals/a-major-change-expires-the-signal
    clause: events.signal-text-change
    description: it keeps its old text, and later changes pass it by
    steps:
      - *marked
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Cancelled}, save: expired}
      - {<<: *get, expect: !has {status: expired, content: Ship in May}}
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Ship in May.}, expect: !ref expired}

  - id: signals/a-rejected-signal-ignores-the-text
    clause: events.signal-text-change
    description: a rewrite does not expire it
    steps:
      - *guessed
      - *reject
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Cancelled}, expect: !has {status: rejected}}

  - id: signals/removing-a-node-deletes-its-signals
    clause: events.signal-follows-node
    description: those on and inside it go, whatever their status, and no others
    steps:
      - *marked
      - {call: events.create_signal, with: {signal: {<<: *mark, content: before, slateNodePath: [0, 1]}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: on, slateNodePath: [1]}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: inside, slateNodePath: [1, 0]}}, save: s}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: next, slateNodePath: [2]}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: far, slateNodePath: [10, 3]}}}
      - [{call: events.create_signal, with: {signal: {<<: *guess, content: deep, slateNodePath: [1, 2, 0]}}, save: deep}, {call: events.update_signal, with: {id: !ref deep.id, changes: {status: confirmed}}}]
      - [{call: events.create_signal, with: {signal: {<<: *guess, content: wrong, slateNodePath: [1]}}, save: wrong}, {call: events.update_signal, with: {id: !ref wrong.id, changes: {status: rejected}}}]
      - *expire
      - {call: events.signal_node_removed, with: {eventId: e1, path: [1]}}
      - {<<: *get, error: NOT_FOUND}
      - <<: *list
        expect: !unordered [!has {slateNodePath: !absent }, !has {content: before, slateNodePath: [0, 1]}, !has {content: next}, !has {content: far}]
        should:
          events.signal-paths-follow: !includes [!has {content: next, slateNodePath: [1]}, !has {content: far, slateNodePath: [9, 3]}]
      - {<<: *index, expect: !has {highlightCount: 4}, optional: true}

  - id: signals/inserting-a-node-moves-later-siblings
    clause: events.signal-paths-follow
    description: the parent, earlier siblings and cousins stay
    steps:
      - *host
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [0]}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [0, 0]}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [0, 1, 4]}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [1, 1]}}}
      - {call: events.signal_node_inserted, with: {eventId: e1, path: [0, 1]}}
      - <<: *list
        expect: !unordered
          [!has {slateNodePath: [0]}, !has {slateNodePath: [0, 0]}, !has {slateNodePath: [0, 2, 4]}, !has {slateNodePath: [1, 1]}]
      - {call: events.signal_node_inserted, with: {eventId: nowhere, path: [0]}, error: NOT_FOUND}

  - id: signals/ninety-days-end-to-the-second
    clause: events.signal-bounds
    description: each after 90 days, and not a second sooner
    steps:
      - *guessed
      - {call: clock.set, with: {now: 2026-04-09T23:59:59Z}}
      - {<<: *sweep, expect: !has {expired: 0, purged: 0}}
      - {call: clock.set, with: {now: 2026-04-10T00:00:00Z}}
      - {<<: *sweep, expect: !has {expired: 1, purged: 0}}
      - {call: clock.set, with: {now: 2026-07-08T23:59:59Z}}
      - *sweep
      - {<<: *get, expect: !has {status: expired}}
      - {call: clock.set, with: {now: 2026-07-09T00:00:00Z}}
      - {<<: *sweep, expect: !has {expired: 0, purged: 1}}
      - {<<: *get, error: NOT_FOUND}

  - id: signals/other-signals-do-not-age
    clause: events.signal-expiry
    description: a user's mark, captured behaviour and reviewed guesses outlast a year
    steps:
      - *guessed
      - *confirm
      - {call: events.create_signal, with: {signal: {<<: *guess, content: Wrong}}, save: s}
      - *reject
      - {call: events.create_signal, with: {signal: *mark}}
      - {call: events.create_signal, with: {signal: *copy}}
      - {<<: *list, save: before}
      - {call: clock.set, with: {now: 2027-01-10T00:00:00Z}}
      - *sweep
      - {<<: *list, expect: !unordered [!ref before.0, !ref before.1, !ref before.2, !ref before.3]}

  - id: signals/filters-apply-together
    clause: events.signal-queries
    description: event, types, author and status each narrow the list, and expired is hidden until asked for
    steps:
      - *guessed
      - *other
      - {call: events.create_signal, with: {signal: *mark}, save: mark}
      - {call: events.create_signal, with: {signal: {<<: *mark, eventId: e2, type: question}}, save: question}
      - {call: events.list_signals, with: {eventId: e2}, expect: [!ref question]}
      - {call: events.list_signals, with: {types: [highlight, question]}, expect: !unordered [!ref mark, !ref question]}
      - {call: events.list_signals, with: {eventId: e1, createdBy: user}, expect: [!ref mark]}
      - {call: events.list_signals, with: {types: []}, should: {events.signal-bounds: []}}
      - {<<: *expire, save: expired}
      - {<<: *list, expect: [!ref mark]}
      - {call: events.list_signals, with: {status: expired}, expect: [!ref expired]}
      - {call: events.list_signals, with: {eventId: e2, status: expired}, expect: []}
      - {call: events.list_signals, with: {eventId: e1, types: [question]}, expect: []}
      - {call: events.list_signals, with: {types: [highlight], status: expired}, expect: []}
      - {call: events.list_signals, with: {createdBy: user, status: expired}, expect: []}
      - {call: events.list_signals, with: {createdBy: system, types: [highlight]}, expect: []}
      - {call: events.list_signals, with: {createdBy: ai}, expect: []}
      - {call: events.list_signals, with: {types: [ai_highlight_suggested]}, expect: []}
      - {call: events.list_signals, with: &today {startTime: 2026-01-10 07:00:00, endTime: 2026-01-10 09:00:00}, expect: !unordered [!ref mark, !ref question]}
      - {call: events.list_signals, with: {<<: *today, types: [question]}, expect: [!ref question]}
      - {call: events.list_signals, with: {<<: *today, status: expired}, expect: [!ref expired]}
      - {call: events.list_signals, with: {<<: *today, eventId: e1}, expect: [!ref mark]}
      - {call: events.list_signals, with: {<<: *today, createdBy: system}, expect: []}
      - {call: events.list_signals, with: {startTime: 2026-01-10 09:00:00, endTime: 2099-01-01 00:00:00, types: [question], status: active}, expect: []}

  - id: signals/a-range-includes-both-ends
    clause: events.signal-queries
    description: a second outside is left out, and an edit does not move a signal into a range
    steps:
      - *marked
      - {call: events.list_signals, with: {startTime: 2026-01-10 08:00:00, endTime: 2026-01-10 08:00:00}, should: {events.signal-bounds: [!ref s]}}
      - {call: events.list_signals, with: {startTime: 2026-01-10 08:00:01, endTime: 2026-01-10 09:00:00}, expect: []}
      - {call: events.list_signals, with: {startTime: 2026-01-10 07:00:00, endTime: 2026-01-10 07:59:59}, expect: []}
      - *an-hour-later
      - {call: events.update_signal, with: {id: !ref s.id, changes: {content: New}}}
      - {call: events.list_signals, with: {startTime: 2026-01-10 08:30:00, endTime: 2026-01-10 09:30:00}, expect: []}
      - {call: events.list_signals, with: {startTime: 2026-01-10T00:00:00Z}, should_error: INVALID_TIME}

  - id: signals/totals-and-summaries-are-kept
    clause: events.bounded-behavior-meta
    description: every known key, zero included
    steps:
      - *host
      - call: events.create_signal
        with:
          signal:
            <<: *copy
            behaviorMeta: &meta
              actionCount: 0
              totalDwellTime: 0.5
              nodeSummary: A node
              articleSummary: An article
              relatedConversationId: c1
              relatedSessionId: f1
              extractedFrom: user
        save: s
      - {<<: *get, expect: !has {behaviorMeta: *meta}}
      - {call: events.create_signal, with: {signal: {<<: *mark, behaviorMeta: &longest {nodeSummary: !repeat [n, 1000]}}}, expect: !has {behaviorMeta: *longest}, clause: events.signal-bounds}

  - id: signals/a-total-is-a-number
    clause: events.bounded-behavior-meta
    description: a list in its place is not stored
    steps:
      - *host
      - {call: events.create_signal, with: {signal: {<<: *copy, behaviorMeta: {actionCount: [1, 1]}}}, should_error: INVALID_FIELD, expect: !lacking "[1, 1]"}
      - {call: events.create_signal, with: {signal: {<<: *copy, behaviorMeta: {totalDwellTime: -0.5}}}, should_error: INVALID_FIELD}

  - id: signals/an-unknown-event-takes-no-signal
    clause: events.signal-has-event
    description: nothing is stored
    steps:
      - {call: events.create_signal, with: {signal: *mark}, should_error: NOT_FOUND}
      - {call: events.list_signals, expect: []}
      - *marked
      - {call: events.update_signal, with: {id: !ref s.id, changes: {eventId: missing}}, should_error: IMMUTABLE_FIELD, expect: !has {eventId: e1}}

  - id: signals/deleting-an-event-deletes-its-signals
    clause: events.signal-has-event
    description: expired ones too, and no other event's, and the deleted event takes no new one
    steps:
      - *guessed
      - *expire
      - *other
      - {call: events.create_signal, with: {signal: *mark}}
      - {call: events.create_signal, with: {signal: {<<: *mark, eventId: e2}}, save: kept}
      - {call: events.delete, with: {id: e1}}
      - {<<: *get, error: NOT_FOUND}
      - {call: events.list_signals, expect: [!ref kept]}
      - {call: events.create_signal, with: {signal: *mark}, should_error: NOT_FOUND}
      - {call: events.list_signals, expect: [!ref kept]}
      - {<<: *index, expect: *no-counts, optional: true}

  - id: signals/an-event-shows-nothing-of-its-signals
    clause: events.no-signal-fields
    description: a marked event reads exactly as before
    steps:
      - *host
      - *an-hour-later
      - {call: events.create_signal, with: {signal: *mark}}
      - {call: events.get, with: {id: e1}, expect: !ref event}

  - id: signals/the-index-writes-to-its-own-store
    clause: events.single-writer
    description: rebuilding it changes neither event nor signal
    steps:
      - *marked
      - *an-hour-later
      - {call: events.rebuild_signal_index}
      - {call: events.get, with: {id: e1}, expect: !ref event}
      - {<<: *get, expect: !ref s}

  - id: signals/the-index-counts-three-types
    clause: events.signal-index
    description: and the latest time of any type
    steps:
      - *marked
      - {call: events.create_signal, with: {signal: {<<: *mark, content: b}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, type: action_item}}}
      - *an-hour-later
      - {call: events.create_signal, with: {signal: *copy}}
      - <<: *index
        expect: !has
          eventId: e1
          highlightCount: 2
          questionCount: 0
          actionItemCount: 1
          hasHighlight: !one-of [true, !absent ]
          hasQuestion: !one-of [false, !absent ]
          hasActionItem: !one-of [true, !absent ]
          lastSignalTime: 2026-01-10 09:00:00
          updatedAt: 2026-01-10 09:00:00

  - id: signals/the-index-follows-the-status
    clause: events.signal-index
    description: a suggestion does not count before it is confirmed, nor once it has expired
    steps:
      - *guessed
      - {<<: *index, expect: *no-counts}
      - *confirm
      - {<<: *index, should: {events.signal-review: !has {highlightCount: 1}}}
      - *expire
      - {<<: *index, expect: *no-counts}

  - id: signals/a-rebuilt-index-is-the-same
    clause: events.derived-equals-rebuild
    description: after one of two marks was deleted
    steps:
      - *marked
      - {call: events.create_signal, with: {signal: {<<: *mark, type: question}}}
      - {call: events.delete_signal, with: {id: !ref s.id}}
      - {<<: *index, expect: &one-question !has {highlightCount: 0, questionCount: 1}}
      - {call: events.rebuild_signal_index}
      - {<<: *index, expect: *one-question}

  - id: signals/an-export-holds-the-events-signals
    clause: events.signal-export
    description: expired ones too, and another event's only with that event
    steps:
      - *marked
      - {<<: *expire, save: expired}
      - *other
      - {call: events.create_signal, with: {signal: {<<: *mark, eventId: e2}}, save: second}
      - call: events.export_with_signals
        with: {eventIds: [e1]}
        expect: !has {events: [!has {id: e1}], signals: [!ref expired]}
      - {call: events.export_with_signals, with: {eventIds: []}, expect: !has {events: [], signals: []}}
      - call: events.export_with_signals
        expect: !has {events: !unordered [!has {id: e1}, !has {id: e2}], signals: !unordered [!ref expired, !ref second]}
      - *an-hour-later
      - {call: events.create_signal, with: {signal: {<<: *guess, behaviorMeta: {actionCount: 2}}}, save: s}
      - {<<: *reject, save: rejected}
      - {call: events.export_with_signals, with: {eventIds: [e2, e1]}, expect: !has {signals: !unordered [!ref expired, !ref second, !ref rejected]}}

  - id: signals/formatting-alone-is-no-signal
    clause: events.format-is-not-signal
    description: formatted text makes no signal, and a signal formats no text
    steps:
      - &formatted
        call: events.create
        with:
          event:
            id: e1
            eventlog: >-
              [{"type":"paragraph","children":[{"text":"Intro"}]},
              {"type":"paragraph","children":[{"text":"😀 "},{"text":"重点","bold":true,"backgroundColor":"#FFFF00"},{"text":" end"}]}]
        save: event
      - {<<: *list, expect: []}
      - {call: events.update, with: {id: e1, changes: {eventlog: '<p><mark>More</mark></p>'}}, save: event}
      - {<<: *list, expect: []}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: More, slateNodePath: [0], textRange: {start: 0, end: 4}}}}
      - {call: events.get, with: {id: e1}, expect: !ref event}

  - id: signals/a-scan-suggests-highlighted-text
    clause: events.format-scan
    description: the suggestion awaits review, and confirming it leaves the event as it was
    steps:
      - *formatted
      - *an-hour-later
      - call: events.suggest_signals
        with: {eventId: e1}
        expect:
          - !has
            eventId: e1
            type: ai_highlight_suggested
            content: !includes [重点]
            createdBy: ai
            status: active
            confidence: !any
            behaviorMeta: !has {extractedFrom: format}
            slateNodePath: !one-of [[1], [1, 1], !absent ]
        save: found
      - {<<: *list, expect: !ref found}
      - {call: events.update_signal, with: {id: !ref found.0.id, changes: {status: confirmed}}}
      - {call: events.get, with: {id: e1}, expect: !ref event}

  - id: signals/a-scan-does-not-repeat-itself
    clause: events.format-scan
    description: a rejected suggestion is not made again
    steps:
      - *formatted
      - {call: events.suggest_signals, with: {eventId: e1}, save: found}
      - {call: events.update_signal, with: {id: !ref found.0.id, changes: {status: rejected}}}
      - {call: events.suggest_signals, with: {eventId: e1}, expect: []}
      - {<<: *list, expect: [!has {status: rejected}]}

  - id: signals/plain-text-gives-no-suggestion
    clause: events.format-scan
    description: with or without an eventlog
    steps:
      - *host
      - {call: events.suggest_signals, with: {eventId: e1}, expect: []}
      - {call: events.create, with: {event: {id: e2, eventlog: Just words}}}
      - {call: events.suggest_signals, with: {eventId: e2}, expect: []}

  - id: signals/each-event-has-its-own-index
    clause: events.signal-index
    description: another event's signals are not counted, before or after a rebuild
    steps:
      - [*marked, *other]
      - {call: events.create_signal, with: {signal: {<<: *mark, eventId: e2, type: question}}}
      - &own-counts {<<: *index, expect: !has {highlightCount: 1, questionCount: 0}}
      - {call: events.signal_index, with: {eventId: e2}, expect: !has {highlightCount: 0, questionCount: 1}}
      - {call: events.rebuild_signal_index}
      - *own-counts

  - id: signals/a-node-is-its-events-own
    clause: events.signal-follows-node
    description: the same path in another event is another node
    steps:
      - [*host, *other]
      - {call: events.create_signal, with: {signal: {<<: *mark, slateNodePath: [1]}}, save: s}
      - {call: events.signal_node_inserted, with: {eventId: e2, path: [0]}, optional: true}
      - {call: events.signal_node_removed, with: {eventId: e2, path: [1]}}
      - {<<: *get, expect: !ref s}
      - {call: events.signal_node_removed, with: {eventId: nothing, path: [1]}, should_error: NOT_FOUND}

  - id: signals/a-scan-places-its-suggestion
    clause: events.format-scan
    description: a place that is given counts UTF-16 units, and a marked question may be detected as one
    steps:
      - {call: events.create, with: {event: {id: e1, eventlog: '[{"type":"paragraph","children":[{"text":"😀 a "},{"text":"Why?","backgroundColor":"#FFFF00"},{"text":" b","backgroundColor":"transparent"}]}]'}}}
      - call: events.suggest_signals
        with: {eventId: e1}
        expect: [!has {content: Why?, type: !one-of [ai_question_detected, ai_highlight_suggested], textRange: !one-of [!absent , {start: 5, end: 9}, {start: 0, end: 4}]}]

  - id: signals/a-double-click-is-one-signal
    clause: events.signal-deduplication
    description: the same mark twice is stored once
    steps:
      - *host
      - {call: events.create_signal, with: {signal: &placed {<<: *mark, slateNodePath: [1, 0], textRange: {start: 0, end: 11}}}}
      - {call: events.create_signal, with: {signal: *placed}, attempt: true}
      - {<<: *list, expect: [!any ]}

  - id: signals/an-unreviewed-guess-expires-and-is-purged
    clause: events.signal-expiry
    description: each after 90 days, and an edit of the guess does not put that off
    steps:
      - *guessed
      - [{call: clock.set, with: {now: 2026-04-09T00:00:00Z}}, *sweep, {<<: *get, expect: !has {status: active}}]
      - {call: events.update_signal, with: {id: !ref s.id, changes: {slateNodePath: [0]}}}
      - [{call: clock.set, with: {now: 2026-04-11T00:00:00Z}}, *sweep, {<<: *get, expect: !has {status: expired}}]
      - [{call: clock.set, with: {now: 2026-07-09T00:00:00Z}}, *sweep, {<<: *get, expect: !has {status: expired}}]
      - [{call: clock.set, with: {now: 2026-07-11T00:00:00Z}}, *sweep, {<<: *get, error: NOT_FOUND}]

  - id: signals/an-expired-mark-is-purged-too
    clause: events.signal-expiry
    description: a user's mark that a rewrite expired goes 90 days after that, however old it was
    steps:
      - [*marked, {call: clock.set, with: {now: 2027-01-10T00:00:00Z}}]
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Cancelled}}
      - [*sweep, {<<: *get, expect: !has {status: expired}}]
      - [{call: clock.set, with: {now: 2027-04-11T00:00:00Z}}, *sweep, {<<: *get, error: NOT_FOUND}]

  - id: signals/stored-text-meets-the-same-thresholds
    clause: events.signal-text-change
    description: exactly half keeps a mark, and more than half expires even a confirmed one
    steps:
      - *host
      - {call: events.create_signal, with: {signal: {<<: *mark, content: 一二三四五😀😀😀😀😀}}, save: s}
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: abcde😀😀😀😀😀}, expect: !has {status: active}}
      - [{call: events.create_signal, with: {signal: {<<: *guess, content: abcdefghijk}}, save: s}, *confirm]
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: ABCDEFghijk}, expect: !has {status: expired, content: abcdefghijk}}

  - id: signals/a-scan-only-suggests
    clause: events.format-is-not-signal
    description: whatever it finds is the AI's and awaits review, and the event stays as it was
    steps:
      - [*formatted, *an-hour-later, {call: events.suggest_signals, with: {eventId: e1}}]
      - {<<: *list, expect: !each [!has {createdBy: ai, status: active, confidence: !any }]}
      - {call: events.get, with: {id: e1}, expect: !ref event}

  - id: signals/each-status-has-its-list
    clause: events.signal-queries
    description: active means neither confirmed nor rejected
    steps:
      - [*guessed, {<<: *confirm, save: confirmed}]
      - [{call: events.create_signal, with: {signal: {<<: *guess, content: Wrong}}, save: s}, {<<: *reject, save: rejected}]
      - {call: events.create_signal, with: {signal: {<<: *mark, content: Mine, status: active}}, save: active}
      - {call: events.list_signals, with: {status: active}, expect: [!ref active]}
      - {call: events.list_signals, with: {status: confirmed, eventId: e1}, expect: [!ref confirmed]}
      - {call: events.list_signals, with: {status: rejected, createdBy: ai}, expect: [!ref rejected]}

  - id: signals/details-survive-each-write
    clause: events.signal-shape
    description: its place, its totals and its confidence stay through an edit, a review, a typo and its expiry
    steps:
      - *host
      - call: events.create_signal
        with: {signal: {<<: [*guess, &details {confidence: 0.85, slateNodePath: [2, 0], textRange: {start: 3, end: 14}, behaviorMeta: {actionCount: 2}}]}}
        save: s
      - *an-hour-later
      - {call: events.update_signal, with: {id: !ref s.id, changes: {content: Ship in June}}, expect: &detailed !has {<<: *details, createdBy: ai, timestamp: 2026-01-10 08:00:00}}
      - {<<: *confirm, expect: *detailed}
      - {call: events.signal_text_changed, with: {id: !ref s.id, text: Ship in June.}, expect: *detailed, optional: true}
      - {<<: *expire, expect: *detailed}
