- id: events.manner-writers
  level: must
  statement: >-
    Only the manner agent creates a manner, and only the evaluator moves its weight. The user may rename, disable or
    delete it. Other agents read manners and log that they applied one, which changes no manner.
  reason: An agent that could tune its own weights would learn from itself instead of from the user.
  remedy: Check the writer in the manner service, and accept no weight from a caller.

- id: events.manner-shape
  level: must
  statement: >-
    A manner belongs to one user and has a name, a category, a trigger pattern and a confidence. It starts active, with
    weight 0.5.
  reason: Agents ask for one user's active manners by category.
  remedy: Set the weight and the status on creation, and apply all given filters together.

- id: events.manner-weight
  level: must
  statement: >-
    Feedback on an application moves its manner's weight to 0.8 of the old weight plus 0.2 of the score, which is 1 for
    accept and 0 for reject.
  reason: A moving average follows a change of habit without letting one click decide.
  remedy: Record the feedback on the application, and update the weight in the same step.

- id: events.manner-implicit-feedback
  level: must
  statement: >-
    Deleting an event rejects the unjudged applications that were applied to it. The user's review of a suggested
    signal accepts or rejects those applied to that signal.
  reason: Users do not rate an agent. What they do with its work is the only feedback there is.
  remedy: Let the evaluator listen for deletions and reviews.

- id: events.manner-limits
  level: must
  statement: >-
    A user has at most 50 manners. A clean-up deletes those below the given weight or confidence, and the applications
    that are more than 90 days old.
  reason: Manners go into prompts, and the log is needed only to restore weights.
  remedy: Refuse the 51st manner or drop a weak one for it, and clean up regularly.

- id: events.manner-mining
  level: must
  statement: >-
    Patterns are mined only when the active and confirmed signals span at least 30 days, and at least 100 of them are
    from the last 30. Unless the user asks, a run waits 30 days after the last. A run adds at most five manners.
  reason: >-
    Too little data gives false habits, and each run costs money. The span is measured over all signals, since those
    of the last 30 days alone could hardly ever reach it.
  remedy: Check count, span and the time of the last run before calling the miner.

- id: events.manner-rebuild
  level: must
  statement: A rebuild replaces one user's manners with freshly mined ones, and keeps the signals and the log.
  reason: Manners are derived, so nothing else may be lost with them.
  remedy: Delete only that user's rows of user_manners, and mine again.
