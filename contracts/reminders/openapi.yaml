openapi: 3.1.0
info:
  title: Schedule items
  version: "1"
  description: The back end that a device rebuilds its reminders from, and that its outbox reports to.
x-driftgate:
  version: 1
  clauses:
    server-error: reminders.http-no-server-error
    invalid-input: reminders.http-refuses-invalid
    response: reminders.http-documented-response
    behaviour: reminders.http-requests-take-effect

paths:
  /schedule-items:
    post:
      operationId: createItem
      summary: Create an item
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Fields", required: [title, start_at]}
            example:
              title: Review
              start_at: 2026-01-10T10:00:00+08:00
              end_at: 2026-01-10T11:00:00+08:00
              timezone: Asia/Shanghai
              metadata: {color: "#FF8800", reminder_minutes: 15}
      x-driftgate-expect:
        body: {title: Review, status: active}
      responses:
        "201":
          description: The item.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Item"}
          links:
            read:
              operationId: getItem
              parameters: {item_id: "$response.body#/id"}
              x-driftgate-expect: {body: {title: Review, metadata: {reminder_minutes: 15}}}
            change:
              operationId: patchItem
              parameters: {item_id: "$response.body#/id"}
        4XX: {$ref: "#/components/responses/Refused"}
    get:
      operationId: listOverlapping
      summary: The active items with start_at <= window_end whose end_at is null or >= window_start
      parameters:
        - {name: window_start, in: query, required: true, schema: &instant {type: string, format: date-time}, example: 2026-01-10T00:00:00Z}
        - {name: window_end, in: query, schema: *instant, example: 2026-01-11T00:00:00Z}
      responses:
        "200":
          description: The items.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Item", properties: {status: {const: active}}}}
        4XX: {$ref: "#/components/responses/Refused"}

  /schedule-items/{item_id}:
    parameters:
      - {$ref: "#/components/parameters/item_id"}
    get:
      operationId: getItem
      summary: Read an item
      responses:
        "200":
          description: The item.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Item"}
        4XX: {$ref: "#/components/responses/Refused"}
    patch:
      operationId: patchItem
      summary: Change the fields given. The outbox archives an item with this
      parameters:
        - name: Idempotency-Key
          in: header
          description: The entry's opId. A server should change nothing for a key that the item has seen.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Fields"}
            example: {status: archived}
      x-driftgate-expect:
        body: {status: archived}
      responses:
        "200":
          description: The item.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Item"}
          links:
            reread:
              operationId: getItem
              parameters: {item_id: "$response.body#/id"}
              x-driftgate-expect: {body: {status: archived, title: Review}}
        4XX: {$ref: "#/components/responses/Refused"}

components:
  parameters:
    item_id: {name: item_id, in: path, required: true, schema: {type: string, format: uuid}}
  responses:
    Refused:
      description: The request was refused, and nothing changed. A device reads only the status.
  schemas:
    Fields:
      type: object
      additionalProperties: false
      properties: &fields
        title: {type: string}
        start_at: *instant
        end_at: {type: [string, "null"], format: date-time, description: Not before start_at.}
        timezone: {type: string, description: An IANA name., examples: [Asia/Shanghai]}
        status: {enum: [active, archived]}
        metadata:
          type: object
          properties:
            color: {type: [string, "null"], pattern: "^#[0-9A-Fa-f]{6}$"}
            location: {type: [string, "null"]}
            notes: {type: [string, "null"]}
            reminder_minutes: {type: [integer, "null"], minimum: 0}
    Item:
      type: object
      required: [id, title, start_at, status]
      properties:
        <<: *fields
        id: {type: string, format: uuid}
