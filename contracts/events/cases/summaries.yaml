shared:
  - &mark {eventId: e1, type: highlight, content: Ship in May, createdBy: user}
  - &marked
    - {call: events.create, with: {event: {id: e1, title: Notes}}}
    - {call: events.create_signal, with: {signal: *mark}, save: s}
  - &run {call: events.run_summaries}
  - &list {call: events.list_summaries}
  - &evening {call: clock.set, with: {now: 2026-01-10T13:00:00Z}}
  - &card {conversationType: root, source: "local:ai_chat_card", parentEventId: e1, title: Why May, syncMode: local-only}
  # One Root stands alone, and one is under a Sprout.
  - &talked
    - *marked
    - {call: events.create, with: {writer: ai-chat, event: {<<: *card, id: r1}}}
    - {call: events.create, with: {writer: ai-chat, event: {<<: *card, id: sprout, conversationType: sprout}}}
    - {call: events.create, with: {writer: ai-chat, event: {<<: *card, id: r2, parentEventId: sprout}}}
  - &chat {eventId: e1, conversationId: sprout, scope: conversation}

cases:
  - id: summaries/a-day-falls-due-at-nine
    clause: events.summary-schedule
    description: the end of the span is included, and its start is not
    steps:
      - {call: events.summaries_due, with: {after: 2025-01-22 21:00:00, until: 2025-01-23 20:59:59}, expect: []}
      - call: events.summaries_due
        with: {after: 2025-01-23 20:59:59, until: 2025-01-23 21:00:00}
        expect: [!has {id: daily_2025-01-23, scope: daily, dueAt: 2025-01-23 21:00:00}]

  - id: summaries/a-month-falls-due-once
    clause: events.summary-schedule
    description: in a leap year, on 29 February and not on the 28th
    call: events.summaries_due
    with: {after: 2024-02-28 00:00:00, until: 2024-03-01 00:00:00}
    expect: [!has {id: daily_2024-02-28}, !has {id: daily_2024-02-29}, !has {id: monthly_2024-02}]

  - id: summaries/all-five-can-fall-due-together
    clause: events.summary-schedule
    description: on a Sunday that ends the year, the shortest first
    call: events.summaries_due
    with: {after: 2023-12-31 00:00:00, until: 2024-01-01 00:00:00}
    expect:
      - !has {id: daily_2023-12-31, scope: daily}
      - !has {id: weekly_2023-W52, scope: weekly}
      - !has {id: monthly_2023-12, scope: monthly}
      - !has {id: quarterly_2023-Q4, scope: quarterly}
      - !has {id: yearly_2023, scope: yearly}

  - id: summaries/a-week-has-its-iso-year
    clause: events.summary-schedule
    description: which is that of its Thursday
    steps:
      - call: events.summaries_due
        with: {after: 2021-01-03 00:00:00, until: 2021-01-04 00:00:00}
        expect: !includes [!has {id: weekly_2020-W53}]
      - call: events.summaries_due
        with: {after: 2025-01-05 00:00:00, until: 2025-01-06 00:00:00}
        expect: !includes [!has {id: weekly_2025-W01}]

  - id: summaries/a-span-is-in-local-time
    clause: events.refuses-bad-requests
    description: an ISO bound is refused
    call: events.summaries_due
    with: {after: 2025-01-01T00:00:00Z, until: 2025-01-02 00:00:00}
    error: INVALID_TIME

  - id: summaries/each-period-has-its-parts
    clause: events.summary-roll-up
    description: April 2025 has three whole weeks, a quarter three months and a year four quarters
    steps:
      - call: events.summary_parts
        with: {scope: monthly, day: 2025-04-15}
        expect: !includes [weekly_2025-W15, weekly_2025-W16, weekly_2025-W17]
        should:
          events.summary-periods: [
            daily_2025-04-01, daily_2025-04-02, daily_2025-04-03, daily_2025-04-04, daily_2025-04-05, daily_2025-04-06,
            weekly_2025-W15, weekly_2025-W16, weekly_2025-W17, daily_2025-04-28, daily_2025-04-29, daily_2025-04-30,
          ]
      - call: events.summary_parts
        with: {scope: quarterly, day: 2025-06-30}
        expect: [monthly_2025-04, monthly_2025-05, monthly_2025-06]
      - call: events.summary_parts
        with: {scope: yearly, day: 2025-01-01}
        expect: [quarterly_2025-Q1, quarterly_2025-Q2, quarterly_2025-Q3, quarterly_2025-Q4]
      - {call: events.summary_parts, with: {scope: daily, day: 2025-01-01}, expect: []}

  - id: summaries/one-signal-reaches-the-year
    clause: events.summary-roll-up
    description: through its day, week, month and quarter
    now: 2025-12-23T00:00:00Z
    steps:
      - *marked
      - [{call: clock.set, with: {now: 2025-12-23T13:00:00Z}}, *run, {call: clock.set, with: {now: 2025-12-28T13:00:00Z}}, *run]
      - [{call: clock.set, with: {now: 2025-12-31T13:00:00Z}}, *run]
      - <<: *list
        expect: !includes
          - !has {id: daily_2025-12-23, sources: [!ref s.id]}
          - !has {id: weekly_2025-W52, sources: !includes [daily_2025-12-23]}
          - !has {id: monthly_2025-12, sources: !includes [weekly_2025-W52]}
          - !has {id: quarterly_2025-Q4, sources: !includes [monthly_2025-12]}
          - !has {id: yearly_2025, sources: !includes [quarterly_2025-Q4], text: !matching '.+'}
        should: {events.summary-periods: !each [!has {sources: [!any ]}]}

  - id: summaries/a-run-makes-what-is-due-once
    clause: events.summary-sources
    description: nothing before 21:00 local time, and nothing the second time
    steps:
      - {<<: *run, expect: []}
      - *marked
      - {call: clock.set, with: {now: 2026-01-10T12:59:59Z}}
      - {<<: *run, expect: []}
      - *evening
      - {<<: *run, expect: [!has {id: daily_2026-01-10, scope: daily, generatedAt: 2026-01-10 21:00:00}]}
      - {<<: *run, expect: []}
      - {call: clock.set, with: {now: 2026-01-11T13:00:00Z}}
      - {<<: *run, expect: !includes [!has {id: weekly_2026-W02}], should: {events.summary-periods: [!has {id: weekly_2026-W02}]}}
      - {<<: *run, expect: []}
      - {call: events.list_summaries, with: {scope: weekly}, expect: [!has {id: weekly_2026-W02}]}

  - id: summaries/a-late-signal-belongs-to-the-next-day
    clause: events.summary-periods
    description: from 21:00 on, even when the run comes later
    now: 2026-01-07T12:59:59Z
    steps:
      - *marked
      - {call: clock.set, with: {now: 2026-01-07T13:00:00Z}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: Late}}, save: late}
      - *evening
      - <<: *run
        expect: [!has {id: daily_2026-01-07, sources: [!ref s.id]}, !has {id: daily_2026-01-08, sources: [!ref late.id]}]

  - id: summaries/dead-signals-are-left-out
    clause: events.summary-sources
    description: an expired signal is no source
    steps:
      - *marked
      - {call: events.create_signal, with: {signal: {<<: *mark, content: Old}}, save: old}
      - {call: events.update_signal, with: {id: !ref old.id, changes: {status: expired}}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: Wrong, createdBy: ai}}, save: wrong}
      - {call: events.update_signal, with: {id: !ref wrong.id, changes: {status: rejected}}}
      - *evening
      - {<<: *run, expect: [!has {sources: !one-of [[!ref s.id], !unordered [!ref s.id, !ref wrong.id]]}], should: {events.summary-periods: [!has {sources: [!ref s.id]}]}}

  - id: summaries/a-day-can-be-summarized-by-hand
    clause: events.summary-periods
    description: the evening's run makes it again, and so does a request once its signals are gone
    steps:
      - *marked
      - {call: events.summarize_period, with: &today {scope: daily, day: 2026-01-10}, expect: !has {sources: [!ref s.id]}}
      - {call: events.create_signal, with: {signal: {<<: *mark, content: More}}, save: more}
      - *evening
      - *run
      - {<<: *list, expect: [!has {sources: !unordered [!ref s.id, !ref more.id]}]}
      - {call: events.delete, with: {id: e1}}
      - {call: events.summarize_period, with: *today, expect: null}
      - {<<: *list, expect: []}

  - id: summaries/a-chat-is-summarized-on-request
    clause: events.chat-summary
    description: one conversation, the whole session, or with the event as context
    steps:
      - *talked
      - {<<: *list, expect: [], optional: true}
      - {call: events.summarize_chat, with: *chat, expect: !has {id: !matching 'ai_chat_.+', scope: conversation, sources: [r2]}}
      - {call: events.summarize_chat, with: {<<: *chat, conversationId: r1}, expect: !has {sources: [r1]}}
      - {call: events.summarize_chat, with: {<<: *chat, scope: session}, expect: !has {sources: !unordered [r1, r2]}}
      - {call: events.summarize_chat, with: {<<: *chat, includeContext: true}, expect: !has {sources: !unordered [e1, r2]}}
      - {call: events.summarize_chat, with: {<<: *chat, scope: session, includeContext: true}, expect: !has {sources: !unordered [e1, r1, r2]}}
      - {call: events.summarize_chat, with: {<<: *chat, conversationId: e1}, should_error: NOT_FOUND}

  - id: summaries/the-schedule-leaves-chats-alone
    clause: events.chat-summary
    description: it neither makes a chat summary nor rolls one up
    steps:
      - *talked
      - [*evening, *run, {<<: *list, expect: [!has {id: daily_2026-01-10}]}]
      - {call: events.summarize_chat, with: *chat}
      - [{call: clock.set, with: {now: 2026-01-11T13:00:00Z}}, *run]
      - {<<: *list, expect: !each [!has {sources: !lacking ai_chat}]}
      - {<<: *list, expect: !includes [!has {scope: conversation}, !has {id: weekly_2026-W02}]}

  - id: summaries/a-chat-summary-goes-with-its-sources
    clause: events.summary-periods
    description: with a deleted Root, and with the deleted event
    steps:
      - *talked
      - {call: events.summarize_chat, with: *chat, save: kept}
      - {call: events.summarize_chat, with: {<<: *chat, conversationId: r1}}
      - {call: events.update, with: {id: e1, changes: {title: Edited}}}
      - {call: events.delete, with: {id: r1}}
      - {<<: *list, expect: [!has {id: !ref kept.id}]}
      - {call: events.delete, with: {id: e1}}
      - {<<: *list, expect: []}

  - id: summaries/a-day-by-hand
    clause: events.summary-sources
    description: it has that day's signals of every event, and no other day's
    steps:
      - [*marked, {call: clock.set, with: {now: 2026-01-11T00:00:00Z}}, {call: events.create, with: {event: {id: e2}}}]
      - {call: events.create_signal, with: {signal: {<<: *mark, content: More}}, save: more}
      - {call: events.create_signal, with: {signal: {<<: *mark, eventId: e2, type: question}}, save: asked}
      - {call: events.summarize_period, with: {scope: daily, day: 2026-01-11}, expect: !has {id: daily_2026-01-11, sources: !unordered [!ref more.id, !ref asked.id]}}
      - {call: events.summarize_period, with: {scope: daily, day: 2026-01-10}, expect: !has {sources: [!ref s.id]}}

  - id: summaries/nine-is-local
    clause: events.summary-schedule
    description: in New York the day falls due at 02:00 UTC of the next
    now: 2026-01-08T15:00:00Z
    tz: America/New_York
    steps:
      - [*marked, {call: clock.set, with: {now: 2026-01-09T01:59:59Z}}, {<<: *run, expect: []}]
      - [{call: clock.set, with: {now: 2026-01-09T02:00:00Z}}, {<<: *run, expect: [!has {id: daily_2026-01-08, generatedAt: 2026-01-08 21:00:00}]}]

  - id: summaries/a-month-runs-on-its-last-day
    clause: events.summary-schedule
    description: the runs of the 28th to the 30th make no monthly summary
    steps:
      - [*marked, *evening, *run, {call: clock.set, with: {now: 2026-01-11T13:00:00Z}}, *run]
      - [{call: clock.set, with: {now: 2026-01-28T13:00:00Z}}, *run, {call: clock.set, with: {now: 2026-01-30T13:00:00Z}}, *run]
      - {call: events.list_summaries, with: {scope: monthly}, expect: []}
      - [{call: clock.set, with: {now: 2026-01-31T13:00:00Z}}, *run]
      - {call: events.list_summaries, with: {scope: monthly}, expect: [!has {id: monthly_2026-01}]}
      - {call: events.list_summaries, with: {scope: quarterly}, expect: []}
