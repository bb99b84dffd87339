version: 1
summary: A shop that is declared and nothing more.
