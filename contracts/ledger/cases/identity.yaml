shared:
  - &ann {user_id: ann, display_name: Ann, accounts: {svn: [ann, a.lee], git: [ann@example.com]}, roles: [dev], profile: Imports}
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
      - {call: ledger.identity_sync, with: *team, expect: !has {stats: !has {users_inserted: 0, accounts_inserted: 0, role_profiles_inserted: 0}},
         should: {ledger.exact-replies: !has {stats: !has {<<: *nothing}}}}
      - call: ledger.rows
        with: {table: identity.accounts}
        optional: true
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
            - {user_id: ann, display_name: Ann Lee, roles: [lead], profile: Leads}
            - {user_id: bob, accounts: {svn: [a.lee]}}
        expect: !has {stats: !has {<<: *nothing, users_updated: !one-of [1, 2], accounts_updated: 1, role_profiles_updated: 1}}
        should: {ledger.exact-replies: !has {stats: !has {users_updated: 1}}}
      - {call: ledger.rows, with: {table: identity.users}, optional: true, expect: !unordered [!holding [ann, Ann Lee], !has {user_id: bob}]}
      - {call: ledger.rows, with: {table: identity.accounts}, optional: true, expect: !includes [!has {account_name: a.lee, user_id: bob}]}
      - {call: ledger.rows, with: {table: identity.role_profiles}, optional: true, expect: [!holding [ann, Leads]]}

  - id: identity/names-are-kept-apart
    clause: ledger.identity-sync
    description: names that differ in case or in type are accounts of their own, and a later alias joins the earlier ones
    steps:
      - {call: ledger.identity_sync, with: {users: [&lee {user_id: A.Lee-7, display_name: Lee, accounts: {svn: [lee, Lee, 'CORP\lee', 李, l1, l2], git: [lee]}}, {user_id: u2, display_name: Lee}]}, expect: !has {stats: !has {users_inserted: 2, accounts_inserted: 7}}}
      - {call: ledger.identity_sync, with: {users: [{<<: *lee, accounts: {svn: [lee, Lee, 'CORP\lee', 李, l1, l2], git: [lee, Lee, lee@example.com]}}]}, expect: !has {stats: !has {users_inserted: 0, accounts_inserted: 2}}}
      - {call: ledger.rows, with: {table: identity.accounts}, optional: true, expect: !repeat [[!has {user_id: A.Lee-7}], 9]}
      - {call: ledger.rows, with: {table: identity.accounts}, optional: true, expect: !includes [!has {account_name: Lee}, !has {account_name: 'CORP\lee'}, !has {account_name: 李}]}
      - {call: ledger.identity_sync, with: {users: [{user_id: u2, accounts: {gitlab: [second]}}]}, expect: !has {stats: !has {accounts_inserted: 1}}}

  - id: identity/one-owner
    clause: ledger.input-validation
    description: a name that two users claim is refused, and nothing is written
    steps:
      - call: ledger.identity_sync
        with: {users: [*ann, {user_id: bob, accounts: {svn: [ann]}}]}
        error: VALIDATION_ERROR
      - {call: ledger.rows, with: {table: identity.users}, expect: []}

  - id: identity/local-wins-by-field
    clause: ledger.identity-overrides
    description: the override changes what it names, false included, and no more, and may add a user
    steps:
      - call: ledger.identity_sync
        with:
          users: [*ann, {user_id: bob, display_name: Bob, is_active: true}]
          local_users:
            - {user_id: ann, display_name: Annie, accounts: {git: [annie@example.com]}, profile: Exports}
            - {user_id: bob, is_active: false}
            - {user_id: cy}
      - call: ledger.rows
        with: {table: identity.users}
        expect: !unordered [!holding [ann, Annie], !holding [bob, Bob, false], !has {user_id: cy}]
        should:
          ledger.row-columns: !includes [!has {display_name: Annie, is_active: true}, !has {display_name: Bob, is_active: false}]
      - call: ledger.rows
        with: {table: identity.accounts}
        expect: !includes [!has {account_name: a.lee}, !has {account_name: annie@example.com}]
      - {call: ledger.rows, with: {table: identity.role_profiles}, expect: [!holding [ann, Exports]]}

  - id: identity/local-roles
    clause: ledger.identity-overrides
    description: a local change of the roles alone is an update, and so is its removal
    steps:
      - {call: ledger.identity_sync, with: {users: [*ann]}}
      - {call: ledger.identity_sync, with: {users: [*ann], local_users: [{user_id: ann, roles: [lead]}]}, expect: &updated !has {stats: !none-of [!has {<<: *nothing}]}}
      - {call: ledger.identity_sync, with: {users: [*ann]}, expect: *updated}
