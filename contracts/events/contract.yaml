version: 1
summary: Events, their activities and their signals, in a local-first app that syncs with Outlook and To Do.
