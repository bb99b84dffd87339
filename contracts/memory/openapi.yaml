openapi: 3.1.0
info:
  title: Memories
  version: "1"
  description: What an assistant remembers. A deleted memory stays in the store, and is in no response.
x-driftgate:
  version: 1
  clauses:
    server-error: memory.http-no-server-error
    invalid-input: memory.http-refuses-invalid
    response: memory.http-documented-response
    behaviour: memory.http-requests-take-effect

paths:
  /memories:
    post:
      operationId: createMemory
      summary: Create a memory
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [type, content]
              properties:
                type: {$ref: "#/components/schemas/Type"}
                content: {type: string, minLength: 1}
                projectId: {type: [string, "null"], minLength: 1}
                confidence: {type: number, minimum: 0, maximum: 1}
                evidence: {type: array}
                metadata: {type: object}
                origin: {enum: [manual, learned]}
            example: {type: preference, content: Short sentences, confidence: 0.5}
      x-driftgate-expect:
        body: {confidence: 0.5, revision: 1}
      responses:
        "201":
          description: The memory.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Memory"}
          links:
            read:
              operationId: getMemory
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {content: Short sentences}}
            change:
              operationId: updateMemory
              parameters: {id: "$response.body#/id"}
              requestBody: {revision: "$response.body#/revision"}
            delete:
              operationId: deleteMemory
              parameters: {id: "$response.body#/id"}
        4XX: {$ref: "#/components/responses/Refused"}
    get:
      operationId: listMemories
      summary: The global memories, and a project's own
      parameters:
        - {name: projectId, in: query, schema: {type: string}}
        - {name: type, in: query, schema: {$ref: "#/components/schemas/Type"}}
      responses:
        "200":
          description: The memories.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Memory"}}
        4XX: {$ref: "#/components/responses/Refused"}

  /memories/{id}:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: getMemory
      summary: Read a memory
      responses:
        "200":
          description: The memory.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Memory"}
        4XX: {$ref: "#/components/responses/Refused"}
    patch:
      operationId: updateMemory
      summary: Change the fields given. A stale revision is 409 CONFLICT
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                type: {$ref: "#/components/schemas/Type"}
                content: {type: string, minLength: 1}
                projectId: {type: [string, "null"], minLength: 1}
                confidence: {type: number, minimum: 0, maximum: 1}
                evidence: {type: array}
                metadata: {type: object}
                revision: {type: [integer, "null"]}
            example: {confidence: 0, revision: 1}
      x-driftgate-expect:
        body: {confidence: 0, revision: 2}
      responses:
        "200":
          description: The memory.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Memory"}
          links:
            reread:
              operationId: getMemory
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {confidence: 0, revision: 2}}
            stale:
              operationId: updateMemory
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {status: 409, body: {error: {code: CONFLICT}}}
        4XX: {$ref: "#/components/responses/Refused"}
    delete:
      operationId: deleteMemory
      summary: Leave a tombstone
      parameters:
        - {name: revision, in: query, schema: {type: integer}}
      responses:
        "200":
          description: The memory is deleted.
          content:
            application/json:
              schema: {type: object, required: [deleted], properties: {deleted: {const: true}}}
          links:
            reread:
              operationId: getMemory
              parameters: {id: $request.path.id}
              x-driftgate-expect: {status: 404}
            again:
              operationId: deleteMemory
              parameters: {id: $request.path.id}
              x-driftgate-expect: {status: 404, body: {error: {code: NOT_FOUND}}}
        4XX: {$ref: "#/components/responses/Refused"}

  /memory-preview:
    get:
      operationId: previewInjection
      summary: The memories that a prompt would get
      parameters:
        - {name: projectId, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1}}
      responses:
        "200":
          description: The memories.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Memory"}}
        4XX: {$ref: "#/components/responses/Refused"}

  /memory-recall:
    get:
      operationId: recallMemories
      summary: The memories nearest to a query
      parameters:
        - {name: query, in: query, required: true, schema: {type: string}, example: sentences}
        - {name: projectId, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1}}
      responses:
        "200":
          description: The memories.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Memory"}}
        4XX: {$ref: "#/components/responses/Refused"}

components:
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string, minLength: 1}}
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
    Type: {enum: [preference, feedback, style]}
    Memory:
      $ref: schemas/memory.json
      properties:
        deletedAt: {type: "null"}
