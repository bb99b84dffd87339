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
    A week is made from its days, a month from its weeks, a quarter from its months and a year from its quarters. A week
    that straddles two months gives each month its own days instead.
  reason: Each day must reach the year exactly once, and a week that ends in the next month does not exist yet at month end.
  remedy: Make the shorter periods first when several fall due together.

- id: events.summary-sources
  level: must
  statement: >-
    A daily summary is made from the active and confirmed signals since 21:00 of the day before, up to but not including
    21:00. A run makes every summary that fell due since the last run, once. A period with no sources has no summary.
  reason: With calendar days, whatever happens after the evening's run would be in no summary. Laptops sleep through 21:00.
  remedy: Remember how far the schedule has run, and catch up from there.

- id: events.chat-summary
  level: must
  statement: >-
    A summary of an AI conversation, or of all conversations under an event, is made only on request. It is never part
    of a roll-up, and goes when its event is deleted.
  reason: Most conversations are not worth summarizing, and the AI's own words would drown the user's in a review.
  remedy: Keep chat summaries out of the schedule and out of the sources of periodic summaries.
