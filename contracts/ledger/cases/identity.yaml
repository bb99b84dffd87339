shared:
  - &ann {user_id: ann, display_name: Ann, accounts: {svn: [ann, a.lee], git: [ann@example.com]}, roles: [dev]}
  - &nothing
    users_inserted: 0
    users_updated: 0
    accounts_inserted: 0
    accounts_updated: 0
    role_profiles_inserted: 0
    role_profiles_updated: 0

cases:
  - id: identity/repeat-counts-nothing
    clause: ledger.identity-sync
    description: every alias becomes an account, once
    steps:
      - call: ledger.identity_sync
        with: &team {users: [*ann, {user_id: bob}]}
        expect: !has
          ok: true
          summary: !matching .+
          stats: !has {<<: *nothing, users_inserted: 2, accounts_inserted: 3, role_profiles_inserted: 1}
      - {call: ledger.identity_sync, with: *team, expect: !has {stats: !has {<<: *nothing}}}
      - call: ledger.rows
        with: {table: identity.accounts}
        expect: !unordered
          - !has {user_id: ann, account_type: svn, account_name: ann}
          - !has {user_id: ann, account_type: svn, account_name: a.lee}
          - !has {user_id: ann, account_type: git, account_name: ann@example.com}

  - id: identity/changes-are-updates
    clause: ledger.identity-sync
    description: a new name, a new role and an account that changes hands are updates
    steps:
      - {call: ledger.identity_sync, with: {users: [*ann, {user_id: bob}]}}
      - call: ledger.identity_sync
        with:
          users:
            - {user_id: ann, display_name: Ann Lee, roles: [lead]}
            - {user_id: bob, accounts: {svn: [a.lee]}}
        expect: !has {stats: !has {<<: *nothing, users_updated: 1, accounts_updated: 1, role_profiles_updated: 1}}

  - id: identity/one-owner
    clause: ledger.identity-sync
    description: a name that two users claim is refused, and nothing is written
    steps:
      - call: ledger.identity_sync
        with: {users: [*ann, {user_id: bob, accounts: {svn: [ann]}}]}
        error: VALIDATION_ERROR
      - {call: ledger.rows, with: {table: identity.users}, expect: []}

  - id: identity/local-wins-by-field
    clause: ledger.identity-overrides
    description: the override changes what it names, false included, and no more
    steps:
      - call: ledger.identity_sync
        with:
          users: [*ann, {user_id: bob, display_name: Bob, is_active: true}]
          local_users:
            - {user_id: ann, display_name: Annie, accounts: {git: [annie@example.com]}}
            - {user_id: bob, is_active: false}
      - call: ledger.rows
        with: {table: identity.users}
        expect: !unordered
          - !has {user_id: ann, display_name: Annie, is_active: true}
          - !has {user_id: bob, display_name: Bob, is_active: false}
      - call: ledger.rows
        with: {table: identity.accounts}
        expect: !includes [!has {account_name: a.lee}, !has {account_name: annie@example.com}]
