- id: events.summary-schedule
  level: must
  statement: >-
    Summaries fall due at 21:00 local time: daily, weekly on Sunday, and monthly, quarterly and yearly once, on the
    period's last day. They are named like daily_2025-01-23, weekly_2025-W04, monthly_2025-01, quarterly_2025-Q1 and
    yearly_2025, with ISO weeks.
  reason: A cron line for days 28 to 31 fires up to four times a month, and all but the last run miss some days.
  remedy: Check that tomorrow begins a new period, and name a week by its ISO year.

- id: events.summary-roll-up
  level: must
  statement: >-
    A week is made from its days, a month from its weeks, a quarter from its months and a year from its quarters.
  reason: Each review builds on the shorter ones, instead of reading every signal again.
  remedy: Make the shorter periods first when several fall due together.

- id: events.summary-sources
  level: must
  statement: >-
    A daily summary is made from that day's signals, less the expired ones. A run makes what has fallen due, once.
  reason: An expired signal no longer describes the text, and a second summary of one day would be counted twice.
  remedy: Remember how far the schedule has run.

- id: events.chat-summary
  level: must
  statement: >-
    A summary of an AI conversation, or of all conversations under an event, is made only on request. It is never part
    of a roll-up.
  reason: Most conversations are not worth summarizing, and the AI's own words would drown the user's in a review.
  remedy: Keep chat summaries out of the schedule and out of the sources of periodic summaries.
