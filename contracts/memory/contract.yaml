version: 1
summary: What a writing assistant remembers about its user, with evidence, revisions and soft deletion.
