shared:
  - &project {gitlab_url: "https://gitlab.example.com", project_id: 7, private_token: token}
  - &early "2025-01-01T00:00:00Z"
  - &late "2025-01-02T00:00:00.250Z"
  - &first {iid: 1, state: opened, title: One, updated_at: *early}
  - &second {iid: 2, state: merged, title: Two, updated_at: *late}
  - &both {call: ledger.script_gitlab, with: {project_id: 7, merge_requests: [*second, *first]}}
  - &mrs {call: ledger.sync_gitlab_mrs, with: *project, save: run}
  - &reviews {call: ledger.sync_gitlab_review_events, with: {<<: *project, mr_iid: 1}}
  - &system {system: true, created_at: *early, author: {username: ann}}
  - &discussed
    - call: ledger.script_gitlab
      with:
        project_id: 7
        merge_requests:
          - <<: *first
            notes: [{id: 1, body: Early, created_at: *early}, {id: 2, body: Late, created_at: *late}]
    - *mrs

cases:
  - id: mrs/inserted-then-updated
    clause: ledger.merge-requests
    description: a changed merge request is updated in place
    steps:
      - *both
      - {<<: *mrs, expect: !has {ok: true, inserted: 2, updated: 0, skipped: 0, has_more: false}}
      - {<<: *mrs, expect: !has {inserted: 0, updated: 0}}
      - call: ledger.script_gitlab
        with: {project_id: 7, merge_requests: [*second, {<<: *first, state: locked, updated_at: "2025-01-03T00:00:00Z"}]}
      - {<<: *mrs, expect: !has {inserted: 0, updated: 1}}
      - call: ledger.rows
        with: {table: scm.mrs}
        expect: !unordered [!has {mr_id: !join [!ref run.repo_id, ":1"]}, !has {mr_id: !join [!ref run.repo_id, ":2"]}]
      - call: ledger.sync_gitlab_mrs
        with: {<<: *project, updated_after: *early}
        expect: !has {inserted: 0, updated: 0, skipped: 2}
      - {call: ledger.rows, with: {table: scm.mrs}, expect: !unordered [!holding [locked], !holding [merged]]}

  - id: mrs/state-filter-hides-nothing
    clause: ledger.sync-safeguards
    description: a run for one state does not make a later run skip the others
    steps:
      - *both
      - {call: ledger.sync_gitlab_mrs, with: {<<: *project, state: merged}, expect: !has {inserted: 1}}
      - {<<: *mrs, expect: !has {inserted: 1}}

  - id: mrs/updated-after
    clause: ledger.merge-requests
    description: updated_after is inclusive, and does not make a later run skip the earlier ones
    steps:
      - *both
      - {call: ledger.sync_gitlab_mrs, with: {<<: *project, updated_after: *late}, expect: !has {inserted: 1}}
      - {<<: *mrs, should: {ledger.sync-safeguards: !has {inserted: 1}}}

  - id: mrs/batches
    clause: ledger.sync-batches
    description: a batch of one leaves the second merge request
    steps:
      - *both
      - {call: ledger.sync_gitlab_mrs, with: {<<: *project, batch_size: 1}, expect: !has {inserted: 1, has_more: true}}
      - {<<: *mrs, expect: !has {inserted: 1, has_more: false}}

  - id: mrs/overlap
    clause: ledger.overlap
    description: overlap reaches a merge request from before the watermark
    steps:
      - [*both, *mrs]
      - {call: ledger.script_gitlab, with: {project_id: 7, merge_requests: [*second, {<<: *first, title: Edited}]}}
      - {<<: *mrs, expect: !has {updated: 0}}
      - {call: ledger.sync_gitlab_mrs, with: {<<: *project, overlap: 2}, expect: !has {inserted: 0, updated: 1}}
      - {call: ledger.script_gitlab, with: {project_id: 7, merge_requests: [*second, {<<: *first, title: Again}]}}
      - {call: ledger.sync_gitlab_mrs, with: {<<: *project, overlap: 2, state: opened}, expect: !has {updated: 1, skipped: 0}}
      - {call: ledger.script_gitlab, with: {project_id: 7, merge_requests: [*second, {<<: *first, title: Once more}, &third {<<: *second, iid: 3, updated_at: "2025-01-03T00:00:00Z"}, {<<: *third, iid: 4}, {<<: *third, iid: 5}, {<<: *third, iid: 6}]}}
      - {call: ledger.sync_gitlab_mrs, with: {<<: *project, overlap: 2, batch_size: 3, mode: best_effort}, expect: !has {updated: 1, inserted: !one-of [1, 2, 3], has_more: true}}

  - id: mrs/watermark
    clause: ledger.watermarks
    description: the watermark is the latest updated_at, with or without its fraction
    steps:
      - [*both, *mrs]
      - call: ledger.rows
        with: {table: logbook.kv}
        expect: !includes [!has {value_json: !has {last_updated_at: !one-of [!instant "2025-01-02T00:00:00.250Z", !instant "2025-01-02T00:00:00Z"]}}]

  - id: mrs/cursor-keys
    clause: ledger.cursor-keys
    description: merge requests and reviews each have a cursor
    steps:
      - [*discussed, *reviews]
      - call: ledger.rows
        with: {table: logbook.kv}
        expect: !includes
          - !has {namespace: scm.sync, key: !join ["gitlab_mr_cursor:", !ref run.repo_id]}
          - !has {namespace: scm.sync, key: !join ["gitlab_review_cursor:", !ref run.repo_id]}

  - id: reviews/types
    clause: ledger.review-events
    description: notes and state events give the eight types, and other system notes none; assignees may be left out
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: 7
          merge_requests:
            - <<: *first
              notes:
                - {<<: *system, id: 1, system: false, body: approved this merge request}
                - {<<: *system, id: 2, body: approved this merge request}
                - {<<: *system, id: 3, body: unapproved this merge request}
                - {<<: *system, id: 4, body: requested changes}
                - {<<: *system, id: 5, body: "assigned to @a, @b.c, and @d and unassigned @e"}
                - {<<: *system, id: 6, body: "requested review from @a, @b, @c, and @d and removed review request for @f and @g"}
                - {<<: *system, id: 7, body: changed title to tested and assigned to @a}
              state_events:
                - {id: 1, state: closed, created_at: *early}
                - {id: 2, state: reopened, created_at: *early}
                - {id: 3, state: locked, created_at: *late}
                - {id: 4, state: merged, created_at: *late}
      - *mrs
      - <<: *reviews
        expect: !has
          ok: true
          mr_id: !join [!ref run.repo_id, ":1"]
          inserted: !one-of [12, 16]
          skipped: 0
          by_type: {comment: 1, approve: 1, request_changes: 1, assign: !one-of [4, 7], unassign: !one-of [2, 3], close: 1, reopen: 1, merge: 1}
        should: {ledger.sync-safeguards: !has {inserted: 16}}
      - call: ledger.rows
        with: {table: scm.review_events}
        expect: !includes [!has {event_type: comment}, !has {event_type: merge}, !has {event_type: unassign}]

  - id: reviews/keys-survive-edits
    clause: ledger.review-events
    description: an edit of the merge request or of a note adds no event
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: 7
          merge_requests:
            - &closed
              <<: *first
              notes: [{id: 1, body: Before, created_at: *early}]
              state_events: [{id: 1, state: closed, created_at: *early}]
      - [*mrs, {<<: *reviews, expect: !has {inserted: 2}}]
      - call: ledger.script_gitlab
        with:
          project_id: 7
          merge_requests: [{<<: *closed, updated_at: *late, notes: [{id: 1, body: After, created_at: *early}]}]
      - [*mrs, {<<: *reviews, expect: !has {inserted: 0}}]
      - {<<: *reviews, with: {<<: *project, mr_iid: 1, since: *early}, expect: !has {inserted: 0, skipped: 2}}

  - id: reviews/since
    clause: ledger.review-events
    description: since is inclusive, and what it left out comes with a later run
    steps:
      - *discussed
      - {<<: *reviews, with: {<<: *project, mr_iid: 1, since: *late}, expect: !has {inserted: 1}}
      - {<<: *reviews, with: {<<: *project, mr_iid: 1, since: *early}, expect: !has {inserted: 1, skipped: 1}}

  - id: reviews/like-events-are-apart
    clause: ledger.review-events
    description: equal notes, and a second approval or closing, are events of their own, whatever their time
    steps:
      - {call: ledger.script_gitlab, with: {project_id: 7, merge_requests: [{<<: *first, iid: 4242, state: closed, notes: [&plus {id: 3000000001, body: "+1", created_at: *early, author: {username: ann}}, {<<: *plus, id: 3000000002}, {<<: *system, id: 3000000003, body: approved this merge request}, {<<: *system, id: 3000000004, body: approved this merge request, created_at: *late}], state_events: [{id: 3000000001, state: closed, created_at: *early}, {id: 2, state: reopened, created_at: *early}, {id: 3, state: closed, created_at: *late}]}]}}
      - [*mrs, {<<: *reviews, with: &long {<<: *project, mr_iid: 4242}, expect: !has {mr_id: &id !join [!ref run.repo_id, ":4242"], inserted: 7, by_type: !has {comment: 2, approve: 2, close: 2}}}]
      - {<<: *reviews, with: {<<: *long, since: "2025-01-02T08:00:00+08:00"}, expect: !has {inserted: 0, skipped: 2}}
      - {call: ledger.rows, with: {table: scm.review_events}, expect: !repeat [[!has {mr_id: *id}], 7]}
      - {call: ledger.rows, with: {table: scm.review_events}, expect: !includes [!has {event_type: comment, source_event_id: !one-of [3000000002, !matching '(.*\D)?3000000002']}]}

  - id: reviews/later-events-follow
    clause: ledger.review-events
    description: a later run adds the events that are new, and the cursor has the time of the last
    steps:
      - [*discussed, *reviews]
      - {call: ledger.script_gitlab, with: {project_id: 7, merge_requests: [{<<: *first, notes: [{id: 1, body: Early, created_at: *early}, {id: 2, body: Late, created_at: *late}, {id: 3, body: Later, created_at: "2025-01-03T08:00:00+08:00"}]}]}}
      - {<<: *reviews, expect: !has {inserted: 1, skipped: !one-of [0, 1, 2]}, should: {ledger.exact-replies: !has {skipped: 2, by_type: {comment: 1}}}}
      - {call: ledger.rows, with: {table: logbook.kv}, expect: !includes [!holding [gitlab_review_cursor, !instant "2025-01-03T00:00:00Z"]], clause: ledger.watermarks}

  - id: reviews/key-has-the-merge-request
    clause: ledger.idempotency-keys
    description: one id in two merge requests is two events, and a resolved thread is a comment
    steps:
      - {call: ledger.script_gitlab, with: {project_id: 7, merge_requests: [{<<: *first, notes: &thread [{id: 1, body: Fix it, created_at: *early, resolvable: true, resolved: true}]}, {<<: *second, notes: *thread}]}}
      - [*mrs, *reviews, {<<: *reviews, with: {<<: *project, mr_iid: 2, since: *early}, expect: !has {inserted: 1}}]
      - {call: ledger.rows, with: {table: scm.review_events}, expect: !repeat [[!has {event_type: comment}], 2], clause: ledger.review-events}

  - id: reviews/each-merge-request-in-full
    clause: ledger.sync-safeguards
    description: one merge request's late note does not hide another's early one
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: 7
          merge_requests:
            - {<<: *first, notes: [{id: 2, body: Late, created_at: *late}]}
            - {<<: *second, notes: [{id: 1, body: Early, created_at: *early}]}
      - [*mrs, *reviews]
      - {<<: *reviews, with: {<<: *project, mr_iid: 2}, expect: !has {inserted: 1}}

  - id: reviews/merge-request-comes-first
    clause: ledger.review-events
    description: the events of a merge request that is not stored are refused
    steps: [*both, {<<: *reviews, error: !any }, {<<: *mrs, with: {<<: *project, state: merged}}, {<<: *reviews, error: !any }]
