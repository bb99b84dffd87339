version: 1
summary: A team's own contract, with the table shapes that the events contract lacks.
