- id: events.http-no-server-error
  level: must
  statement: No request to a route of openapi.yaml gets a 5xx status or a dropped connection, however malformed it is.
  reason: A client takes that for an outage, and sends the same request again and again.
  remedy: Check the input before using it, and answer with a 4xx status.

- id: events.http-refuses-invalid
  level: must
  statement: A request that breaks the schemas of openapi.yaml is refused with a 4xx status.
  reason: What one client gets past the server, every other client has to read.
  remedy: Validate parameters and bodies against the document.

- id: events.http-documented-response
  level: must
  statement: Each response has a status, a media type and a body that openapi.yaml lists for its route.
  reason: Clients are written from the document, and cannot read an event or a signal in another form.
  remedy: Change the server to fit the document.

- id: events.http-requests-take-effect
  level: must
  statement: >-
    Each example in openapi.yaml succeeds, with the result that the document expects.
    An event or signal that was created can be read, shows each update, and is gone once deleted.
  reason: A server that refuses everything, or stores nothing, would satisfy the schemas alone.
  remedy: Store a write before answering it, and answer reads from what is stored.
