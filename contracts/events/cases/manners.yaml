shared:
  - &pattern {name: Searches by topic, category: search_pattern, triggerPattern: {term: budget, at: 9}, confidence: 0.9}
  - &another {name: Accepts tasks, category: task_pattern, triggerPattern: {term: todo}, confidence: 0.4}
  - &create {call: events.create_manner, with: {userId: u1, pattern: *pattern}, save: m}
  - &list {call: events.list_manners, with: {userId: u1}}
  - &log {call: events.list_manner_applications, with: {mannerId: !ref m.id}}
  - &use {mannerId: !ref m.id, appliedTo: e1, service: chat-flow-agent, action: boost}
  - &apply {call: events.apply_manner, with: *use, save: a}
  - &accept {call: events.judge_manner_application, with: {id: !ref a.id, feedback: accept}}
  - &reject {call: events.judge_manner_application, with: {id: !ref a.id, feedback: reject}}
  - &host {call: events.create, with: {event: {id: e1}}}
  - &guess {eventId: e1, type: ai_highlight_suggested, content: Ship, createdBy: ai}
  - &suggested
    - {call: events.create_signal, with: {signal: *guess}, save: s}
    - {call: events.apply_manner, with: {<<: *use, appliedTo: !ref s.id}}
  - &enough {recentSignals: 100, firstSignalAt: 2025-12-11 08:00:00, lastSignalAt: 2026-01-10 08:00:00}

cases:
  - id: manners/an-agent-writes-nothing
    clause: events.manner-writers
    description: it cannot create, edit, delete or judge
    steps:
      - *create
      - *apply
      - {call: events.create_manner, with: {userId: u1, pattern: *another, writer: chat-flow-agent}, should_error: FIELD_NOT_OWNED}
      - call: events.update_manner
        with: {id: !ref m.id, changes: {name: Mine}, writer: task-manager-agent}
        should_error: FIELD_NOT_OWNED
      - {call: events.delete_manner, with: {id: !ref m.id, writer: notes-manager-agent}, should_error: FIELD_NOT_OWNED}
      - call: events.judge_manner_application
        with: {id: !ref a.id, feedback: accept, writer: media-manager-agent}
        should_error: FIELD_NOT_OWNED
      - {<<: *list, expect: [!ref m]}

  - id: manners/nobody-sets-a-weight
    clause: events.manner-writers
    description: not the user by an edit, and not the manner agent by judging
    steps:
      - *create
      - *apply
      - {call: events.update_manner, with: {id: !ref m.id, changes: {decisionWeight: 1}}, should_error: FIELD_NOT_OWNED}
      - {call: events.update_manner, with: {id: !ref m.id, changes: {name: Searches by topic, decisionWeight: 1}, writer: chat-flow-agent}, should_error: FIELD_NOT_OWNED}
      - call: events.judge_manner_application
        with: {id: !ref a.id, feedback: accept, writer: manner-agent}
        should_error: FIELD_NOT_OWNED
      - {<<: *list, expect: [!ref m]}

  - id: manners/the-user-manages-manners
    clause: events.manner-writers
    description: renaming, disabling and deleting, after which the manner cannot be applied
    steps:
      - *create
      - {call: events.update_manner, with: {id: !ref m.id, changes: {name: Budgets, status: disabled}}}
      - {<<: *list, expect: [!has {name: Budgets, status: disabled}]}
      - {call: events.delete_manner, with: {id: !ref m.id}}
      - {<<: *list, expect: []}
      - {call: events.apply_manner, with: *use, should_error: NOT_FOUND}

  - id: manners/a-new-manner-has-half-the-weight
    clause: events.manner-shape
    description: it is active, and made by the AI
    steps:
      - *create
      - {<<: *list, expect: [!has {<<: *pattern, userId: u1, decisionWeight: 0.5, status: active, createdBy: ai}]}

  - id: manners/a-pattern-is-stored-once-for-each-user
    clause: events.manner-bookkeeping
    description: its name and the order of its keys do not matter, and its category and trigger do
    steps:
      - *create
      - call: events.create_manner
        with: {userId: u1, pattern: {<<: *pattern, name: Again, triggerPattern: {at: 9, term: budget}}}
        expect: !ref m
      - {call: events.create_manner, with: {userId: u2, pattern: *pattern}, expect: &new !has {id: !none-of [!ref m.id]}}
      - {<<: *list, expect: [!ref m]}
      - {call: events.create_manner, with: {userId: u1, pattern: {<<: *pattern, category: other}}, expect: *new}
      - {call: events.create_manner, with: {userId: u1, pattern: {<<: *pattern, triggerPattern: {at: 9}}}, expect: *new}

  - id: manners/agents-ask-by-category-and-status
    clause: events.manner-shape
    description: each filter narrows the list
    steps:
      - {call: events.create_manner, with: {userId: u1, pattern: *another}, save: other}
      - *create
      - {call: events.list_manners, with: {userId: u1, category: search_pattern}, expect: [!ref m]}
      - {call: events.update_manner, with: {id: !ref m.id, changes: {status: disabled}}}
      - {call: events.list_manners, with: {userId: u1, status: active}, expect: [!ref other]}
      - {call: events.list_manners, with: {userId: u1, status: active, category: search_pattern}, expect: []}
      - {call: events.list_manners, with: {userId: U1}, expect: []}
      - {call: events.list_manners, with: {userId: u2, category: task_pattern}, expect: []}

  - id: manners/a-malformed-pattern-is-refused
    clause: events.refuses-bad-requests
    description: a confidence above 1, or no category
    steps:
      - {call: events.create_manner, with: {userId: u1, pattern: {<<: *pattern, confidence: 1.1}}, error: INVALID_FIELD}
      - {call: events.create_manner, with: {userId: u1, pattern: {<<: *pattern, category: ""}}, error: INVALID_FIELD}
      - {<<: *list, expect: []}

  - id: manners/feedback-moves-the-average
    clause: events.manner-weight
    description: 0.5 becomes 0.6 on accept, and then 0.48 on reject
    steps:
      - *create
      - *apply
      - {<<: *log, expect: [!has {<<: *use, timestamp: 2026-01-10 08:00:00, score: !absent }]}
      - *accept
      - {<<: *list, expect: [!has {decisionWeight: !near 0.6}]}
      - *apply
      - *reject
      - {<<: *list, expect: [!has {decisionWeight: !near 0.48}]}
      - {<<: *log, expect: !unordered [!has {userFeedback: accept, score: 1}, !has {userFeedback: reject, score: 0}]}
      - {call: events.update_manner, with: {id: !ref m.id, changes: {name: Budgets, status: disabled}}, optional: true}
      - {<<: *list, expect: [!has {decisionWeight: !near 0.48, confidence: 0.9, category: search_pattern}]}

  - id: manners/an-application-is-judged-once
    clause: events.manner-bookkeeping
    description: a retry changes nothing, and the opposite verdict is refused
    steps:
      - *create
      - *apply
      - *reject
      - *reject
      - {<<: *accept, error: CONFLICT}
      - {call: events.judge_manner_application, with: {id: nothing, feedback: accept}, error: NOT_FOUND}
      - {<<: *list, expect: [!has {decisionWeight: !near 0.4}]}

  - id: manners/deleting-an-event-rejects
    clause: events.manner-implicit-feedback
    description: an edit is no feedback, and another event's application is not judged
    steps:
      - *host
      - *create
      - *apply
      - {call: events.apply_manner, with: {<<: *use, appliedTo: e2}}
      - {call: events.update, with: {id: e1, changes: {title: Edited}}}
      - {<<: *list, expect: [!ref m]}
      - [{call: events.delete, with: {id: e1}}, {call: events.delete, with: {id: e1}, attempt: true}]
      - {<<: *list, expect: [!has {decisionWeight: !near 0.4}]}

  - id: manners/a-review-is-feedback
    clause: events.manner-implicit-feedback
    description: rejecting lowers the weight and confirming raises it
    steps:
      - *host
      - *create
      - *suggested
      - {call: events.update_signal, with: {id: !ref s.id, changes: {status: rejected}}}
      - {<<: *list, expect: [!has {decisionWeight: !near 0.4}]}
      - {call: events.delete_signal, with: {id: !ref s.id}}
      - *suggested
      - {call: events.update_signal, with: {id: !ref s.id, changes: {status: confirmed}}}
      - {<<: *list, expect: [!has {decisionWeight: !near 0.52}]}

  - id: manners/only-the-users-review-is-feedback
    clause: events.manner-bookkeeping
    description: an edit and a review by the system teach nothing
    steps:
      - *host
      - *create
      - *suggested
      - {call: events.update_signal, with: {id: !ref s.id, changes: {content: Ship it}}}
      - {call: events.update_signal, with: {id: !ref s.id, changes: {status: confirmed, reviewedBy: system}}}
      - {<<: *list, expect: [!ref m]}

  - id: manners/a-clean-up-drops-weak-manners
    clause: events.manner-limits
    description: below either minimum, and not at it
    steps:
      - *create
      - {call: events.create_manner, with: {userId: u1, pattern: *another}}
      - {call: events.clean_up_manners, with: {minWeight: 0.5, minConfidence: 0.9}}
      - {<<: *list, expect: [!ref m]}
      - {call: events.clean_up_manners, with: {minWeight: 0.51, minConfidence: 0}}
      - {<<: *list, expect: []}

  - id: manners/the-log-keeps-90-days
    clause: events.manner-limits
    description: a second later the application goes, and the weight that it earned stays
    steps:
      - *create
      - *apply
      - *accept
      - {call: clock.set, with: {now: 2026-04-09T00:00:00Z}}
      - {call: events.clean_up_manners}
      - {<<: *log, expect: [!any ]}
      - {call: clock.set, with: {now: 2026-04-10T00:00:00Z}}
      - {call: events.clean_up_manners}
      - {<<: *log, should: {events.manner-bookkeeping: [!has {id: !ref a.id}]}}
      - {call: clock.set, with: {now: 2026-04-10T00:00:01Z}}
      - {call: events.clean_up_manners}
      - {<<: *log, expect: []}
      - {<<: *list, expect: [!has {decisionWeight: !near 0.6}]}

  - id: manners/mining-thresholds
    clause: events.manner-mining
    description: 100 signals, 30 days of them and 30 days of rest are just enough
    steps:
      - {call: events.mining_is_due, with: *enough, expect: true}
      - {call: events.mining_is_due, with: {<<: *enough, recentSignals: 99}, expect: false}
      - {call: events.mining_is_due, with: {<<: *enough, firstSignalAt: 2025-12-11 08:00:01}, expect: false}
      - {call: events.mining_is_due, with: {<<: *enough, lastMinedAt: 2025-12-11 08:00:00}, expect: true}
      - {call: events.mining_is_due, with: {<<: *enough, lastMinedAt: 2025-12-11 08:00:01}, expect: false}

  - id: manners/no-mining-from-a-cold-start
    clause: events.manner-mining
    description: not even when the user asks
    steps:
      - {call: events.mine_manners, with: {userId: u1, manual: true, patterns: [*pattern]}, expect: false}
      - {<<: *list, expect: []}

  - id: manners/a-rebuild-replays-feedback-in-its-order
    clause: events.manner-bookkeeping
    description: the later application was accepted before the earlier was rejected, which gives 0.48 and not 0.52
    steps:
      - *create
      - *apply
      - {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}
      - {call: events.apply_manner, with: *use, save: later}
      - {call: events.apply_manner, with: *use}
      - {call: events.judge_manner_application, with: {id: !ref later.id, feedback: accept}}
      - *reject
      - {call: events.delete_manner, with: {id: !ref m.id}}
      - call: events.rebuild_manners
        with: {userId: u1, patterns: [*pattern]}
        expect: [!has {decisionWeight: !near 0.48}]
      - {<<: *log, expect: [!any , !any , !any ]}

  - id: manners/a-rebuild-replaces-one-users-manners
    clause: events.manner-rebuild
    description: what is not found again goes, and the log and another user's manners stay
    steps:
      - *create
      - *apply
      - {call: events.create_manner, with: {userId: u2, pattern: *pattern}, save: theirs}
      - {call: events.rebuild_manners, with: {userId: u1, patterns: [*another]}}
      - {<<: *list, expect: [!has {<<: *another, decisionWeight: 0.5}]}
      - {call: events.list_manners, with: {userId: u2}, expect: [!ref theirs]}
      - {<<: *log, expect: [!has {id: !ref a.id}]}

  - id: manners/no-rebuild-without-signals
    clause: events.refuses-bad-requests
    description: it is refused, and the manners stay
    steps:
      - *create
      - {call: events.rebuild_manners, with: {userId: u1}, error: NOT_ENOUGH_SIGNALS}
      - {<<: *list, expect: [!ref m]}
