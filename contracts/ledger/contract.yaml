version: 1
summary: A fact ledger that tools write to, with its logbook, its svn and GitLab history, and its artifact store.
