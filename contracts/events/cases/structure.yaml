shared:
  - &chain
    - {call: events.create, with: {event: {id: a}}, save: a}
    - {call: events.create, with: {event: {id: b, parentEventId: a}, writer: plan}}
    - {call: events.create, with: {event: {id: c, parentEventId: b}, writer: plan}}
  - &host {call: events.create, with: {event: {id: h, eventlog: "😀 one two"}}, save: host}
  - &turns
    - *host
    - {call: events.create_root, with: {hostEventId: h, userQuestion: "Why? Tell me.", aiResponse: Because.}, save: first}
    - {call: events.create_root, with: {hostEventId: h, userQuestion: "How?", aiResponse: Slowly.}, save: second}
    - {call: events.create_root, with: {hostEventId: h, userQuestion: "When?", aiResponse: Soon.}, save: third}
  - &gather {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id, !ref second.id]}, save: sprout}
  - &later {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}

cases:
  - id: tree/parent-must-be-live
    clause: events.refuses-bad-requests
    description: an unknown or deleted parent is refused
    steps:
      - *chain
      - {call: events.create, with: {event: {id: d, parentEventId: missing}, writer: plan}, error: PARENT_NOT_FOUND}
      - {call: events.get, with: {id: d}, error: NOT_FOUND}
      - {call: events.delete, with: {id: c}}
      - {call: events.move, with: {id: a, parentEventId: c}, error: PARENT_NOT_FOUND}

  - id: tree/refuses-a-cycle
    clause: events.no-parent-cycles
    description: an event cannot go under itself or its grandchild, by any route
    steps:
      - *chain
      - {call: events.move, with: {id: a, parentEventId: a}, should_error: CYCLE}
      - {call: events.move, with: {id: a, parentEventId: c}, should_error: CYCLE}
      - {call: events.update, with: {id: a, changes: {parentEventId: c}, writer: plan}, should_error: CYCLE}
      - {call: events.update_many, with: {updates: [{id: a, changes: {parentEventId: b}}], writer: plan}, should_error: CYCLE, optional: true}
      - {call: events.get, with: {id: a}, expect: !has {parentEventId: !absent }}
      - {call: events.move, with: {id: c, parentEventId: a}, expect: !has {parentEventId: a}}

  - id: tree/move-takes-an-index
    clause: events.sibling-order
    description: first, between, last and out, and the parent is never written
    steps:
      - *chain
      - {call: events.create, with: {event: {id: d}}}
      - *later
      - {call: events.move, with: {id: c, parentEventId: a, index: 0}}
      - {call: events.move, with: {id: d, parentEventId: a, index: 1}}
      - {call: events.children, with: {id: a}, expect: [!has {id: c}, !has {id: d}, !has {id: b}]}
      - {call: events.move, with: {id: c, parentEventId: a}}
      - {call: events.move, with: {id: b}, expect: !has {parentEventId: !absent }}
      - {call: events.children, with: {id: a}, expect: [!has {id: d}, !has {id: c}]}
      - {call: events.children, expect: [!has {id: a, updatedAt: 2026-01-10 08:00:00}, !has {id: b}]}

  - id: tree/position-zero-is-a-place
    clause: events.sibling-order
    description: positions sort as numbers, and a move that has room leaves the siblings alone
    steps:
      - {call: events.create, with: {event: {id: a, position: 10}, writer: plan}}
      - {call: events.create, with: {event: {id: b, position: 2.5}, writer: plan}}
      - {call: events.create, with: {event: {id: c, position: 0}, writer: plan}}
      - {call: events.children, expect: [!has {id: c}, !has {id: b}, !has {id: a}]}
      - {call: events.move, with: {id: c, index: 1}}
      - {call: events.children, expect: [!has {id: b}, !has {id: c}, !has {id: a}]}

  - id: links/have-two-ends
    clause: events.two-way-links
    description: linking twice is linking once, and unlinking leaves no empty list
    steps:
      - *chain
      - {call: events.link, with: {from: a, to: c}}
      - {call: events.link, with: {from: a, to: c}}
      - {call: events.get, with: {id: a}, expect: !has {linkedEventIds: [c], backlinks: !absent }}
      - {call: events.get, with: {id: c}, expect: !has {backlinks: [a], linkedEventIds: !absent }}
      - {call: events.unlink, with: {from: a, to: c}}
      - {call: events.get, with: {id: c}, expect: !has {backlinks: !one-of [!absent , []]}}

  - id: links/never-have-one-end
    clause: events.two-way-links
    description: a link to or from a missing event is not stored
    steps:
      - *chain
      - {call: events.link, with: {from: a, to: missing}, should_error: NOT_FOUND}
      - {call: events.link, with: {from: missing, to: a}, should_error: NOT_FOUND}
      - {call: events.get, with: {id: a}, expect: !ref a}
      - {call: events.link, with: {from: c, to: c}, should_error: INVALID_ARGUMENT}

  - id: tree/children-survive
    clause: events.children-outlive-parent
    description: the child of a deleted event is still there
    steps:
      - *chain
      - {call: events.delete, with: {id: b}}
      - {call: events.get, with: {id: c}, expect: !has {parentEventId: !one-of [a, b]}}

  - id: cards/root-holds-a-turn
    clause: events.root-card
    description: the question and the answer are in its fields and its text
    steps:
      - *host
      - call: events.create_root
        with: {hostEventId: h, userQuestion: "为什么？", aiResponse: "Because\nof this", aiModel: m, tokens: {prompt: 1, completion: 2, total: 3}}
        expect: !has
          conversationType: root
          source: local:ai_chat_card
          parentEventId: h
          userQuestion: 为什么？
          aiResponse: "Because\nof this"
          aiModel: m
          tokens: {prompt: 1, completion: 2, total: 3}
          title: !has {simpleTitle: !matching .+}
          eventlog: !one-of [!has {slateJson: &turn !includes [为什么？, of this]}, !has {plainText: *turn}, !has {html: *turn}]
          startTime: !absent
      - {call: events.create_root, with: {hostEventId: missing, userQuestion: Why, aiResponse: Because}, should_error: NOT_FOUND}
      - {call: events.create_root, with: {hostEventId: h, userQuestion: " ", aiResponse: Because}, should_error: INVALID_FIELD}
      - {call: events.get, with: {id: h}, expect: !ref host}

  - id: cards/root-carries-a-conversation-on
    clause: events.root-card
    description: a new turn comes last, with its Sprout's source
    steps:
      - *turns
      - {call: events.create, with: {event: {parentEventId: h}, writer: plan}}
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref third.id], source: local:ai_inline}, save: sprout}
      - {call: events.create_root, with: {hostEventId: !ref sprout.id, userQuestion: "Where?", aiResponse: Here.}, expect: !has {source: local:ai_inline}}
      - {call: events.children, with: {id: !ref sprout.id, includeCards: true}, expect: [!has {userQuestion: "When?"}, !has {userQuestion: "Where?"}]}

  - id: cards/sprout-gathers-roots
    clause: events.sprout-card
    description: the chosen Roots move down in their order, and the host's text stays
    steps:
      - *turns
      - *gather
      - {call: events.children, with: {id: !ref sprout.id, includeCards: true}, expect: [!has {id: !ref first.id}, !has {id: !ref second.id}]}
      - {call: events.children, with: {id: h, includeCards: true}, expect: !unordered [!has {id: !ref third.id}, !has {id: !ref sprout.id, conversationType: sprout, source: local:ai_chat_card}]}
      - {call: events.get, with: {id: h}, expect: !ref host}

  - id: cards/sprout-takes-only-its-hosts-roots
    clause: events.refuses-bad-requests
    description: one stranger among the Roots refuses the whole Sprout
    steps:
      - *turns
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id, h]}, error: INVALID_ARGUMENT}
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: []}, error: INVALID_ARGUMENT}
      - {call: events.summarize_sprout, with: {id: h}, error: INVALID_ARGUMENT}
      - {call: events.children, with: {id: h, includeCards: true}, expect: [!ref first, !ref second, !ref third]}

  - id: cards/sprout-is-summarized-and-editable
    clause: events.sprout-card
    description: the summary is its title and eventlog, and the user may change it
    steps:
      - *turns
      - *gather
      - *later
      - call: events.summarize_sprout
        with: {id: !ref sprout.id}
        expect: !has {title: !has {simpleTitle: !matching .+}, eventlog: !any , updatedAt: 2026-01-10 09:00:00, userQuestion: !absent , aiResponse: !absent }
        should: {events.card-details: !has {conversationId: !absent , eventlog: !has {plainText: !matching .+}}}
      - {call: events.update, with: {id: !ref sprout.id, changes: {title: Mine}}, expect: !has {title: !has {simpleTitle: Mine}}}

  - id: cards/inline-sprout-is-mentioned
    clause: events.sprout-card
    description: the mention goes at a point that is counted in UTF-16 units
    steps:
      - *turns
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id], source: local:ai_inline, at: {path: [0, 0], offset: 6}}, save: sprout}
      - {call: events.get, with: {id: h}, expect: !has {eventlog: !has {slateJson: !matching '.* one".*"aiChatMention".*" two".*'}}}
      - {call: events.get, with: {id: h}, expect: !has {eventlog: !body 😀 one two}}
      - {call: events.get, with: {id: h}, expect: !has {eventlog: !has {slateJson: !includes [!ref sprout.id]}}}

  - id: cards/join-no-view
    clause: events.cards-stay-hidden
    description: a card with a checkbox and a block is still shown nowhere
    steps:
      - *turns
      - {call: events.update, with: {id: !ref first.id, changes: {checkType: once, tags: [t], calendarIds: [c]}}}
      - {call: events.set_time, with: {id: !ref first.id, time: {startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00}}}
      - *gather
      - {call: events.update, with: {id: !ref sprout.id, changes: {checkType: once, dueDateTime: 2026-01-11 09:00:00}}}
      - {call: events.rebuild_indexes, optional: true}
      - {call: events.view_membership, expect: [!has {eventId: h}], optional: true}
      - {call: events.list_view, with: {view: timelog}, expect: [!has {id: h}]}
      - {call: events.list_view, with: {view: plan}, expect: [], optional: true}
      - {call: events.list_view, with: {view: library}, expect: [], optional: true}
      - {call: events.list_calendar, with: {start: 2026-01-11 00:00:00, end: 2026-01-12 00:00:00, local: true, tags: [t], calendarIds: [c]}, expect: [], optional: true}

  - id: cards/library-shows-them-in-the-tree
    clause: events.cards-stay-hidden
    description: the library reveals a card, and the sky does not
    steps:
      - *turns
      - {call: events.children, with: {id: h}, expect: []}
      - {call: events.shelve, with: {shelf: sky, id: !ref first.id}}
      - {call: events.shelve, with: {shelf: library, id: !ref second.id}}
      - {call: events.children, with: {id: h}, expect: [!has {id: !ref second.id}]}
      - {call: events.list_view, with: {view: sky}, expect: [!has {id: !ref first.id}], optional: true}
      - {call: events.unshelve, with: {shelf: library, id: !ref second.id}}
      - *gather
      - {call: events.shelve, with: {shelf: workspace, id: !ref sprout.id}}
      - {call: events.children, with: {id: h}, expect: []}

  - id: cards/are-local-only
    clause: events.cards-stay-local
    description: both kinds start local-only, and stay so
    steps:
      - *turns
      - {<<: *gather, expect: !has {syncMode: local-only}}
      - {call: events.update, with: {id: !ref third.id, changes: {syncMode: bidirectional}}, should_error: INVALID_FIELD}
      - {call: events.update, with: {id: !ref third.id, changes: {syncMode: null}}, attempt: true}
      - {call: events.update_many, with: {updates: [{id: !ref third.id, changes: {syncMode: receive-only}}]}, should_error: INVALID_FIELD, optional: true}
      - {call: events.update, with: {id: !ref third.id, changes: {conversationType: null}}, should_error: IMMUTABLE_FIELD}
      - {call: events.get, with: {id: !ref third.id}, expect: !has {syncMode: local-only}}
      - {call: events.create, with: {event: {conversationType: root, syncMode: bidirectional}, writer: ai-chat}, should_error: INVALID_FIELD, expect: !has {syncMode: local-only}}

  - id: cards/go-with-their-host
    clause: events.cards-go-with-host
    description: the Sprout, its Roots and a loose Root are deleted, and another host's card is not
    steps:
      - *turns
      - *gather
      - {call: events.create, with: {event: {id: note, parentEventId: !ref first.id}, writer: plan}}
      - {call: events.create, with: {event: {id: other}}}
      - {call: events.create_root, with: {hostEventId: other, userQuestion: Why, aiResponse: Because}, save: kept}
      - {call: events.delete, with: {id: h}}
      - {call: events.get, with: {id: !ref kept.id}, expect: !ref kept}
      - {call: events.get, with: {id: !ref third.id}, error: NOT_FOUND}
      - {call: events.get, with: {id: !ref sprout.id}, error: NOT_FOUND}
      - {call: events.get, with: {id: !ref first.id, includeDeleted: true}, expect: !has {deletedAt: 2026-01-10 08:00:00}}
      - {call: events.get, with: {id: note, includeDeleted: true}, should: {events.children-outlive-parent: !has {deletedAt: !one-of [!absent , null]}}}

  - id: cards/mention-at-the-edges
    clause: events.sprout-card
    description: a mention may begin or end a text, names its Sprout, and keeps what follows
    steps:
      - *turns
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id], source: local:ai_inline, at: {path: [0, 0], offset: 10}}, save: last}
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref second.id], source: local:ai_inline, at: {path: [0, 0], offset: 0}}, save: sprout}
      - call: events.get
        with: {id: h}
        expect: !has {eventlog: !has {slateJson: !matching '(?=(.*"type": ?"aiChatMention"){2})(?=(.*"eventId"){2}).*'}}

  - id: cards/root-is-a-toggle
    clause: events.card-details
    description: the turn is a toggle in the eventlog, and a long question still gives a title
    steps:
      - *host
      - call: events.create_root
        with: {hostEventId: h, userQuestion: !repeat ["why ", 50], aiResponse: Because.}
        expect: !has {title: !has {simpleTitle: !matching .+}, eventlog: !has {slateJson: !matching '(?i).*"type": ?"toggle.*'}}
      - {call: events.create_root, with: {hostEventId: h, userQuestion: Why, aiResponse: " "}, should_error: INVALID_FIELD}

  - id: cards/positions-keep-the-conversation
    clause: events.root-card
    description: a new Root comes last, also after the others were reordered
    steps:
      - *turns
      - {call: events.move, with: {id: !ref first.id, parentEventId: h}}
      - {call: events.create_root, with: {hostEventId: h, userQuestion: "Where?", aiResponse: Here.}}
      - call: events.children
        with: {id: h, includeCards: true}
        expect: [!has {userQuestion: "How?"}, !has {userQuestion: "When?"}, !has {id: !ref first.id}, !has {userQuestion: "Where?"}]

  - id: links/go-with-either-end
    clause: events.two-way-links
    description: unlinking takes one link, and deleting either end takes the others
    steps:
      - [{call: events.create, with: {event: {id: a}}}, {call: events.create, with: {event: {id: b}}}, {call: events.create, with: {event: {id: c}}}]
      - {call: events.link, with: {from: a, to: b}}
      - {call: events.link, with: {from: a, to: c}}
      - {call: events.unlink, with: {from: a, to: b}}
      - {call: events.get, with: {id: a}, expect: !has {linkedEventIds: [c]}}
      - {call: events.delete, with: {id: a}}
      - {call: events.get, with: {id: c}, should: {events.links-are-live: !has {backlinks: !one-of [!absent , []]}}}
      - {call: events.link, with: {from: b, to: c}}
      - {call: events.delete, with: {id: c}}
      - {call: events.get, with: {id: b, includeDeleted: true}, should: {events.links-are-live: !has {linkedEventIds: !one-of [!absent , []]}}}

  - id: tree/move-among-equal-positions
    clause: events.sibling-order
    description: where no number fits between two siblings, the order still holds
    steps:
      - {call: events.create, with: {event: {id: a, position: 1}, writer: plan}}
      - {call: events.create, with: {event: {id: b, position: 1}, writer: plan}}
      - {call: events.create, with: {event: {id: c, position: 2}, writer: plan}}
      - {call: events.create, with: {event: {id: d, position: 3}, writer: plan}}
      - {call: events.children, save: before}
      - {call: events.move, with: {id: d, index: 1}}
      - {call: events.children, expect: [!has {id: !ref before.0.id}, !has {id: d}, !has {id: !ref before.1.id}, !has {id: c}]}

  - id: cards/mention-needs-a-place
    clause: events.card-details
    description: a point outside the text is refused, and with no point the mention ends the text
    steps:
      - *turns
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id], source: local:ai_inline, at: {path: [0, 0], offset: 11}}, error: INVALID_ARGUMENT}
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id], source: local:ai_inline, at: {path: [1, 0], offset: 0}}, error: INVALID_ARGUMENT}
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id], source: local:ai_inline}}
      - {call: events.get, with: {id: h}, expect: !has {eventlog: !has {plainText: 😀 one two, slateJson: !matching '.* two".*"aiChatMention".*'}}}

  - id: cards/sprout-keeps-the-conversations-order
    clause: events.sprout-card
    description: its Roots have positions, in the order in which they were asked
    steps:
      - *turns
      - {call: events.create_sprout, with: {hostEventId: h, rootEventIds: [!ref first.id, !ref second.id, !ref third.id]}, expect: !has {parentEventId: h, position: !any }, save: sprout}
      - {call: events.children, with: {id: !ref sprout.id, includeCards: true}, expect: [!has {id: !ref first.id, position: !any }, !has {id: !ref second.id}, !has {id: !ref third.id, aiResponse: Soon.}]}

  - id: cards/made-in-plan-is-still-a-card
    clause: events.cards-stay-hidden
    description: a target may let Plan make a card, which then stays local and out of TimeLog
    steps:
      - {call: events.create, with: {event: {conversationType: root}, writer: plan}, attempt: true, expect: !has {syncMode: local-only}}
      - {call: events.list_view, with: {view: timelog}, expect: []}

  - id: tree/children-are-live
    clause: events.sibling-order
    description: a deleted child is not listed, with cards or without, and a grandchild never is
    steps:
      - *chain
      - {call: events.create, with: {event: {id: d, parentEventId: a}, writer: plan}}
      - {call: events.create, with: {event: {id: e}, writer: plan}}
      - [{call: events.delete, with: {id: d}}, {call: events.delete, with: {id: e}}]
      - {call: events.children, with: {id: a}, expect: [!has {id: b}]}
      - {call: events.children, with: {id: a, includeCards: true}, expect: [!has {id: b}]}
      - {call: events.children, expect: [!has {id: a}]}
