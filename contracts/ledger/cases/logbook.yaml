shared:
  - &item {call: ledger.create_item, with: {item_type: task, title: First}, save: item}
  - &id !ref item.item_id
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &log {item_id: *id, kind: log}
  - &stored {call: ledger.artifact_write, with: {path: attachments/a b.log, content: hello}}

cases:
  - id: logbook/each-call-is-an-item
    clause: ledger.items
    description: an equal item gets another id, and is open unless told otherwise
    steps:
      - {<<: *item, expect: !has {item_type: task, title: First, status: open}}
      - call: ledger.create_item
        with: {item_type: task, title: First, status: done}
        expect: !has {item_id: !none-of [*id], status: done}

  - id: logbook/item-needs-type-and-title
    clause: ledger.items
    description: an item with no type or no title is refused
    steps:
      - {call: ledger.create_item, with: {item_type: task}, error: !any }
      - {call: ledger.create_item, with: {title: First}, error: !any }

  - id: logbook/required-fields
    clause: ledger.items
    description: a call that lacks a required field is refused, and nothing is made up for it
    steps:
      - *item
      - {call: ledger.add_event, with: {item_id: *id}, error: !any , clause: ledger.append-only-events, optional: true}
      - {call: ledger.attach, with: {item_id: *id, uri: a, sha256: *hello}, error: !any , clause: ledger.attachments, optional: true}
      - {call: ledger.set_kv, with: {key: k, value_json: 1}, error: !any , clause: ledger.kv-upsert, optional: true}
      - {call: ledger.ensure_repo, with: {repo_type: svn, url: "https://svn.example.com/a"}, error: !any , clause: ledger.idempotency-keys, optional: true}

  - id: logbook/bad-values
    clause: ledger.input-validation
    description: an empty text, a malformed hash and an event with no item to be logged on are refused
    steps:
      - {call: ledger.create_item, with: {item_type: task, title: ""}, error: VALIDATION_ERROR}
      - {call: ledger.exit_status, expect: 6, optional: true, clause: ledger.other-error-codes}
      - [{call: ledger.create_item, with: {item_type: "", title: First}, error: VALIDATION_ERROR}, *item]
      - {call: ledger.add_event, with: {item_id: *id, event_type: " "}, error: VALIDATION_ERROR}
      - {call: ledger.attach, with: {<<: *log, uri: "https://example.com/a.log", sha256: abc}, error: VALIDATION_ERROR}
      - {call: ledger.set_kv, with: {namespace: a, key: "", value_json: 1}, error: VALIDATION_ERROR}
      - {call: ledger.render_views, with: {log_event: true}, error: VALIDATION_ERROR}
      - {call: ledger.render_views, with: {log_event: true, item_id: 987654}, error: NOT_FOUND}

  - id: logbook/item-row
    clause: ledger.items
    description: owner and scope are stored, and the scope defaults to an empty object
    steps:
      - {call: ledger.identity_sync, with: {users: [{user_id: ann}]}, optional: true}
      - *item
      - {call: ledger.create_item, with: {item_type: bug, title: 新功能 😀, owner_user_id: ann, scope_json: {a: [0]}}}
      - call: ledger.rows
        with: {table: logbook.items}
        expect: !unordered
          - !has {title: First, scope_json: {}, owner_user_id: !one-of [null, !absent ]}
          - !has {title: 新功能 😀, scope_json: {a: [0]}, owner_user_id: ann}

  - id: logbook/equal-event-is-added-again
    clause: ledger.append-only-events
    description: the same event twice is two events
    steps:
      - *item
      - {call: ledger.add_event, with: &note {item_id: *id, event_type: note}, save: first}
      - {call: ledger.add_event, with: *note, expect: !has {event_id: !none-of [!ref first.event_id]}}

  - id: logbook/events-stay
    clause: ledger.append-only-events
    description: a later event leaves an earlier one as it was
    steps:
      - *item
      - call: ledger.add_event
        with: {item_id: *id, event_type: move, status_from: open, status_to: doing, payload_json: {n: 0}}
      - {call: ledger.add_event, with: {item_id: *id, event_type: move, status_to: done}}
      - call: ledger.rows
        with: {table: logbook.events}
        expect: !includes
          - !has {item_id: *id, event_type: move, status_from: open, status_to: doing, payload_json: {n: 0}}
          - !has {status_to: done}

  - id: logbook/event-needs-its-item
    clause: ledger.append-only-events
    description: an event of no item is refused
    call: ledger.add_event
    with: {item_id: 987654, event_type: note}
    error: !one-of [NOT_FOUND, VALIDATION_ERROR]

  - id: logbook/status-follows-events
    clause: ledger.event-sets-status
    description: status_to moves this item alone, and a plain event does not move it back
    steps:
      - *item
      - {call: ledger.create_item, with: {item_type: task, title: Second}}
      - call: ledger.add_event
        with: {item_id: *id, event_type: status_change, status_from: open, status_to: in_progress}
        expect: !has {status_updated: true, status_to: in_progress}
      - call: ledger.add_event
        with: {item_id: *id, event_type: note}
        expect: !has {status_updated: !one-of [false, !absent ]}
      - {call: ledger.render_views, with: {status: in_progress}, expect: !has {items_count: 1}}
      - {call: ledger.render_views, with: {status: open}, expect: !has {items_count: 1}}

  - id: logbook/former-status-is-no-guard
    clause: ledger.event-sets-status
    description: an event that is accepted sets the status, also when it names another former status than the item's
    steps:
      - *item
      - {call: ledger.add_event, with: {item_id: *id, event_type: move, status_from: blocked, status_to: done}, attempt: true, expect: !has {status_updated: true}}

  - id: logbook/local-file-is-measured
    clause: ledger.attachments
    description: hash and size are computed, and the same attachment can be added twice
    steps:
      - [*item, *stored]
      - call: ledger.attach
        with: &local {<<: *log, uri: attachments/a b.log}
        expect: !has {item_id: *id, kind: log, sha256: *hello, size_bytes: 5, local_file: true}
        save: first
      - {call: ledger.attach, with: *local, expect: !has {attachment_id: !none-of [!ref first.attachment_id]}}

  - id: logbook/remote-file-needs-its-hash
    clause: ledger.attachments
    description: what cannot be measured needs a hash, and keeps the size that was given
    steps:
      - *item
      - {call: ledger.attach, with: &remote {<<: *log, uri: "https://example.com/a.log"}, error: VALIDATION_ERROR}
      - call: ledger.attach
        with: {<<: *remote, sha256: *hello, size_bytes: 0}
        expect: !has {uri: "https://example.com/a.log", sha256: *hello, size_bytes: 0, local_file: !one-of [false, !absent ]}
      - call: ledger.attach
        with: {<<: *remote, sha256: *hello, item_id: 987654}
        error: !one-of [NOT_FOUND, VALIDATION_ERROR]
      - {call: ledger.attach, with: {<<: *log, uri: attachments/not-there.log}, error: VALIDATION_ERROR}

  - id: logbook/uri-must-be-usable
    clause: ledger.input-validation
    description: an empty URI, a key that climbs and an unknown scheme are refused
    steps:
      - *item
      - {call: ledger.attach, with: {<<: *log, sha256: *hello, uri: ""}, error: !any }
      - {call: ledger.attach, with: {<<: *log, sha256: *hello, uri: a/../../nothing.log}, error: !any }
      - {call: ledger.attach, with: {<<: *log, sha256: *hello, uri: "gopher://example.com/a"}, error: !any }

  - id: logbook/stored-content-gets-its-key
    clause: ledger.attachments
    description: an artifact:// URI and a physical URI inside the store both become the key
    steps:
      - [*item, *stored]
      - {call: ledger.physical_uri, with: {path: attachments/a b.log}, save: physical}
      - {call: ledger.attach, with: {<<: *log, uri: !ref physical}, expect: &key !has {uri: attachments/a b.log}}
      - {call: ledger.attach, with: {<<: *log, uri: "artifact://attachments/a b.log"}, expect: *key}
      - {call: ledger.attach, with: {<<: *log, uri: "artifact://attachments/a b.log", sha256: *hello, size_bytes: 5}, expect: *key}
      - {call: ledger.rows, with: {table: logbook.attachments}, expect: [*key, *key, *key], optional: true}

  - id: logbook/kv-is-replaced-whole
    clause: ledger.kv-upsert
    description: a second value replaces the first, in its own namespace only
    steps:
      - {call: ledger.set_kv, with: {namespace: a, key: k, value_json: {old: 1}}}
      - {call: ledger.set_kv, with: {namespace: b, key: k, value_json: 1}}
      - {call: ledger.set_kv, with: {namespace: a, key: k, value_json: {new: 2}}}
      - {call: ledger.set_kv, with: {namespace: b, key: k, value_json: true}}
      - {call: ledger.set_kv, with: {namespace: b, key: zero, value_json: 0}}
      - call: ledger.rows
        with: {table: logbook.kv}
        expect: !unordered
          - !has {namespace: a, key: k, value_json: !exactly {new: 2}}
          - !has {namespace: b, key: k, value_json: true}
          - !has {namespace: b, key: zero, value_json: 0}

  - id: views/limit-cuts-the-index-only
    clause: ledger.views
    description: the manifest has every item, and the index the latest
    steps:
      - *item
      - {call: clock.set, with: {now: "2026-01-11T00:00:00Z"}}
      - {call: ledger.create_item, with: {item_type: bug, title: Second}}
      - {call: ledger.render_views, with: {limit: 1}, expect: !has {items_count: 2}}
      - {call: ledger.read_view, with: {name: manifest.csv}, expect: !includes [First, Second]}
      - {call: ledger.read_view, with: {name: index.md}, expect: !matching "(?!.*First).*Second.*"}

  - id: views/limit-of-zero
    clause: ledger.views
    description: a limit of 0 is not taken for the default
    steps:
      - [*item, {call: ledger.render_views, with: {limit: 0}, attempt: true, expect: !has {items_count: 1}}]
      - {call: ledger.read_view, with: {name: index.md}, attempt: true, expect: !matching "(?!.*First).*"}

  - id: views/time-of-rendering
    clause: ledger.views
    description: rendered_at is the time of this rendering, with its offset
    only_with: [ledger.rows]
    steps:
      - [*item, {call: ledger.render_views}, {call: clock.set, with: {now: "2031-07-01T23:30:00Z"}}]
      - {call: ledger.render_views, expect: !has {rendered_at: !instant "2031-07-01T23:30:00Z"}}

  - id: views/filter-by-type
    clause: ledger.views
    description: a filter narrows both files, and replaces an earlier rendering
    steps:
      - *item
      - {call: ledger.create_item, with: {item_type: bug, title: Second}}
      - {call: ledger.render_views}
      - {call: ledger.render_views, with: {item_type: task}, expect: !has {items_count: 1}}
      - {call: ledger.read_view, with: {name: manifest.csv}, expect: &first !matching "(?!.*Second).*First.*"}
      - {call: ledger.read_view, with: {name: index.md}, expect: *first}

  - id: views/rendering-is-logged-on-request
    clause: ledger.views
    description: only log_event adds an event, which leaves the status
    steps:
      - *item
      - {call: ledger.render_views, with: {item_id: *id}}
      - {call: ledger.rows, with: {table: logbook.events}, expect: !each [!has {event_type: !none-of [render_views]}]}
      - {call: ledger.render_views, with: {log_event: true, item_id: *id}}
      - {call: ledger.rows, with: {table: logbook.events}, expect: !includes [!has {item_id: *id, event_type: render_views}]}
      - {call: ledger.rows, with: {table: logbook.items}, expect: [!has {status: open}]}

  - id: views/formula-and-html
    clause: ledger.titles-stay-text
    description: a title starts no formula and no tag
    steps:
      - {call: ledger.create_item, with: {item_type: task, title: "=1+1 <img src=x>"}}
      - {call: ledger.render_views}
      - {call: ledger.read_view, with: {name: manifest.csv}, expect: !matching '(?!.*[,\n]"?=1).*=1\+1.*'}
      - {call: ledger.read_view, with: {name: index.md}, expect: !matching '[^`]*`.*|(?!.*[^\\]<img).*img.*'}
