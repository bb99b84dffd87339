version: 1
# The specification names no error code.
error_codes: {clause: events.error-codes}
should_error: events.refuses-bad-requests
ids:
  created_by:
    events.create: {proposed: event.id, returned: id}
    events.create_activity: {proposed: activity.id, returned: id}
    events.create_tag: {proposed: tag.id, returned: id}
  keys: [id, ids, "*Id", "*Ids", from, to, backlinks, appliedTo, sources, tags, tag]
extra_keys: events.no-extra-keys
