openapi: 3.1.0
info:
  title: Events and signals
  version: "1"
  description: Writes have the rights of the editor, and those to an event's time the rights of the time hub.
x-driftgate:
  version: 1
  clauses:
    server-error: events.http-no-server-error
    invalid-input: events.http-refuses-invalid
    response: events.http-documented-response
    behaviour: events.http-requests-take-effect

paths:
  /events:
    post:
      operationId: createEvent
      summary: Create an event
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/EventFields"}
            example: {title: Review, tags: [work], dueDateTime: 2026-01-10 18:00:00}
      x-driftgate-expect:
        body: {title: {simpleTitle: Review}, dueDateTime: 2026-01-10 18:00:00}
      responses:
        "201":
          description: The event.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Event"}
          links:
            read:
              operationId: getEvent
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {tags: [work]}}
            change:
              operationId: updateEvent
              parameters: {id: "$response.body#/id"}
            schedule:
              operationId: setEventTime
              parameters: {id: "$response.body#/id"}
            delete:
              operationId: deleteEvent
              parameters: {id: "$response.body#/id"}
            mark:
              operationId: createSignal
              parameters: {eventId: "$response.body#/id"}
        4XX: {$ref: "#/components/responses/Refused"}
    get:
      operationId: searchEvents
      summary: The events that have this tag, and this text in their title
      parameters:
        - {name: text, in: query, schema: {type: string}, example: review}
        - {name: tag, in: query, schema: {type: string}}
      responses:
        "200":
          description: The events.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Event"}}
        4XX: {$ref: "#/components/responses/Refused"}

  /events/{id}:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: getEvent
      summary: Read an event
      responses:
        "200":
          description: The event.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Event"}
        4XX: {$ref: "#/components/responses/Refused"}
    patch:
      operationId: updateEvent
      summary: Change the fields given. null unsets one
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/EventFields"}
            example: {title: Budget, reminder: 0}
      x-driftgate-expect:
        body: {title: {simpleTitle: Budget}, reminder: 0}
      responses:
        "200":
          description: The event.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Event"}
          links:
            reread:
              operationId: getEvent
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {title: {simpleTitle: Budget}, reminder: 0, tags: [work]}}
        4XX: {$ref: "#/components/responses/Refused"}
    delete:
      operationId: deleteEvent
      summary: Leave a tombstone, and remove the event's signals
      responses:
        "200":
          description: The tombstone.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Event", required: [deletedAt]}
          links:
            reread:
              operationId: getEvent
              parameters: {id: $request.path.id}
              x-driftgate-expect: {status: 404}
        4XX: {$ref: "#/components/responses/Refused"}

  /events/{id}/time:
    parameters:
      - {$ref: "#/components/parameters/id"}
    put:
      operationId: setEventTime
      summary: Replace the event's whole time
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                startTime: {$ref: "#/components/schemas/TimeInput"}
                endTime: {$ref: "#/components/schemas/TimeInput"}
                isAllDay: {$ref: "#/components/schemas/FlagInput"}
            example: {startTime: 2026-01-10 14:00:00, endTime: 2026-01-10 15:00:00}
      responses:
        "200":
          description: The event.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Event"}
          links:
            reread:
              operationId: getEvent
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {startTime: 2026-01-10 14:00:00, endTime: 2026-01-10 15:00:00}}
        4XX: {$ref: "#/components/responses/Refused"}

  /events/{eventId}/signals:
    parameters:
      - {$ref: "#/components/parameters/eventId"}
    post:
      operationId: createSignal
      summary: Mark a passage. A repeat of a stored signal gives that signal
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [type, content, createdBy]
              properties:
                type: {$ref: "#/components/schemas/SignalType"}
                content: {type: string}
                createdBy: {$ref: "#/components/schemas/Author"}
                confidence: {type: [number, "null"], minimum: 0, maximum: 1, description: Only when made by the AI.}
                slateNodePath: {$ref: "#/components/schemas/NodePath"}
            example: {type: ai_highlight_suggested, content: The figures, createdBy: ai, confidence: 0.8}
      x-driftgate-expect:
        body: {content: The figures, status: active}
      responses:
        "201":
          description: The signal.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Signal"}
          links:
            read:
              operationId: getSignal
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {content: The figures}}
            list:
              operationId: listSignals
              parameters: {eventId: $request.path.eventId}
            review:
              operationId: updateSignal
              parameters: {id: "$response.body#/id"}
            delete:
              operationId: deleteSignal
              parameters: {id: "$response.body#/id"}
        4XX: {$ref: "#/components/responses/Refused"}

  /signals:
    get:
      operationId: listSignals
      summary: The signals that pass every filter given, the oldest first
      parameters:
        - {name: eventId, in: query, schema: {type: string}}
        - {name: status, in: query, schema: {$ref: "#/components/schemas/Status"}}
        - {name: createdBy, in: query, schema: {$ref: "#/components/schemas/Author"}}
      x-driftgate-expect:
        body: [{content: The figures}]
      responses:
        "200":
          description: The signals.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Signal"}}
        4XX: {$ref: "#/components/responses/Refused"}

  /signals/{id}:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: getSignal
      summary: Read a signal
      responses:
        "200":
          description: The signal.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Signal"}
        4XX: {$ref: "#/components/responses/Refused"}
    patch:
      operationId: updateSignal
      summary: Change the fields given. A status of confirmed or rejected is a review
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                content: {type: string}
                status: {$ref: "#/components/schemas/Status"}
                slateNodePath: {$ref: "#/components/schemas/NodePath"}
            example: {status: confirmed}
      x-driftgate-expect:
        body: {status: confirmed}
      responses:
        "200":
          description: The signal.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Signal"}
          links:
            reread:
              operationId: getSignal
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {status: confirmed, type: highlight}}
        4XX: {$ref: "#/components/responses/Refused"}
    delete:
      operationId: deleteSignal
      summary: Remove a signal
      responses:
        "204":
          description: The signal is gone.
          links:
            reread:
              operationId: getSignal
              parameters: {id: $request.path.id}
              x-driftgate-expect: {status: 404}
        4XX: {$ref: "#/components/responses/Refused"}

components:
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string, minLength: 1}}
    eventId: {name: eventId, in: path, required: true, schema: {type: string, minLength: 1}}
  responses:
    Refused:
      description: The request was refused, and nothing changed.
      content:
        application/json:
          schema:
            type: object
            required: [ok, error]
            properties:
              ok: {const: false}
              error:
                type: object
                required: [code, message]
                properties:
                  code: {type: string, pattern: "^[A-Z][A-Z0-9_]*$"}
                  message: {type: string, minLength: 1}
  schemas:
    LocalTime: {type: string, pattern: "^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}$"}
    Unset:
      description: Each of these is stored as an absent field.
      enum: [null, "", []]
    TimeInput:
      description: A local time, or an instant as text or in epoch milliseconds, which is converted to one.
      anyOf: [{$ref: "#/components/schemas/LocalTime"}, {type: [string, number]}, {$ref: "#/components/schemas/Unset"}]
    FlagInput:
      anyOf: [{type: boolean}, {$ref: "#/components/schemas/Unset"}]
    EventFields:
      description: Any field of tables.yaml that the editor may write. A field that is not there is refused.
      type: object
      properties:
        title: {type: [string, object, "null"]}
        description:
          anyOf: [{type: string}, {$ref: "#/components/schemas/Unset"}]
        dueDateTime: {$ref: "#/components/schemas/TimeInput"}
        isCompleted: {$ref: "#/components/schemas/FlagInput"}
        reminder:
          anyOf: [{type: integer, minimum: 0}, {$ref: "#/components/schemas/Unset"}]
        tags: {description: "A list of tag ids. Anything in it that is not text is dropped."}
    Event:
      type: object
      required: [id, source, createdAt, updatedAt]
      propertyNames:
        not: {enum: [isPlan, isTask, isTimeCalendar, isTimer, isTimeLog, isOutsideApp, isDeadline, isNote]}
      properties:
        id: {type: string, minLength: 1}
        source: {type: string, pattern: "^(local|outlook|google|icloud):[a-z_]+$"}
        createdAt: &time {$ref: "#/components/schemas/LocalTime"}
        updatedAt: *time
        deletedAt: {anyOf: [*time, {type: "null"}]}
        startTime: *time
        endTime: *time
        dueDateTime: *time
        isAllDay: {type: boolean}
        isCompleted: {type: boolean}
        checkType: {enum: [none, once, recurring]}
        title:
          type: object
          properties: {fullTitle: {type: string}, colorTitle: {type: string}, simpleTitle: {type: string}}
        description: {type: string}
        reminder: {type: integer, minimum: 0}
        tags: {type: array, minItems: 1, items: {type: string}}
    SignalType:
      enum: [
        highlight, question, action_item, objection, advantage, disadvantage, brilliant, confirm,
        user_question, user_copy, ai_insert, user_edit, user_star,
        dwell_time_event, dwell_time_paragraph, focus_time,
        typing_rhythm, delete_rewrite, mouse_hover, scroll_behavior,
        ai_highlight_suggested, ai_question_detected,
      ]
    Author: {enum: [user, ai, system]}
    Status: {enum: [active, confirmed, rejected, expired]}
    NodePath: {type: [array, "null"], minItems: 1, items: {type: integer, minimum: 0}}
    Signal:
      type: object
      required: [id, eventId, type, content, timestamp, createdBy, status]
      properties:
        id: {type: string, minLength: 1}
        eventId: {type: string, minLength: 1}
        type: {$ref: "#/components/schemas/SignalType"}
        content: {type: string, maxLength: 500}
        timestamp: *time
        createdBy: {$ref: "#/components/schemas/Author"}
        status: {$ref: "#/components/schemas/Status"}
        confidence: {type: number, minimum: 0, maximum: 1}
        slateNodePath: {$ref: "#/components/schemas/NodePath"}
