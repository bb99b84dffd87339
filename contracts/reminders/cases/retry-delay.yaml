- id: retry-delay/first-is-at-once
  clause: reminders.retry-backoff
  description: the first retry waits 0 minutes, which is not null
  call: reminders.retry_delay
  with: {retryCount: 0}
  expect: 0

- id: retry-delay/doubles
  clause: reminders.retry-backoff
  description: the later retries wait 1 to 64 minutes
  steps:
    - {call: reminders.retry_delay, with: {retryCount: 1}, expect: 1}
    - {call: reminders.retry_delay, with: {retryCount: 2}, expect: 2}
    - {call: reminders.retry_delay, with: {retryCount: 3}, expect: 4}
    - {call: reminders.retry_delay, with: {retryCount: 4}, expect: 8}
    - {call: reminders.retry_delay, with: {retryCount: 5}, expect: 16}
    - {call: reminders.retry_delay, with: {retryCount: 6}, expect: 32}
    - {call: reminders.retry_delay, with: {retryCount: 7}, expect: 64}

- id: retry-delay/dead-at-eight
  clause: reminders.retry-limit
  description: there is no ninth retry
  call: reminders.retry_delay
  with: {retryCount: 8}
  expect: null

- id: retry-delay/stays-dead
  clause: reminders.retry-limit
  description: a higher count is dead too
  steps:
    - {call: reminders.retry_delay, with: {retryCount: 9}, expect: null}
    - {call: reminders.retry_delay, with: {retryCount: 10}, expect: null}
    - {call: reminders.retry_delay, with: {retryCount: 32}, expect: null}
    - {call: reminders.retry_delay, with: {retryCount: 33}, expect: null}
    - {call: reminders.retry_delay, with: {retryCount: 64}, expect: null}
    - {call: reminders.retry_delay, with: {retryCount: 1000}, expect: null}
