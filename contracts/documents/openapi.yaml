openapi: 3.1.0
info:
  title: Documents
  version: "1"
  description: TipTap JSON is the one source of truth. Each change of it adds a version.
x-driftgate:
  version: 1
  clauses:
    server-error: documents.http-no-server-error
    invalid-input: documents.http-refuses-invalid
    response: documents.http-documented-response
    behaviour: documents.http-requests-take-effect

paths:
  /documents:
    post:
      operationId: createDocument
      summary: Create a document
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [projectId, title]
              properties:
                projectId: {type: string, minLength: 1}
                title: {type: string}
                contentJson: {anyOf: [{$ref: "#/components/schemas/Content"}, {type: "null"}]}
            example:
              projectId: demo
              title: Notes
              contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: Hello world}]}]}
      x-driftgate-expect:
        body: {contentText: Hello world}
      responses:
        "201":
          description: The document.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Document"}
          links:
            read:
              operationId: getDocument
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {title: Notes, contentText: Hello world}}
            save:
              operationId: saveDocument
              parameters: {id: "$response.body#/id"}
            edit:
              operationId: editDocument
              parameters: {id: "$response.body#/id"}
            history:
              operationId: listVersions
              parameters: {id: "$response.body#/id"}
            select:
              operationId: selectText
              parameters: {id: "$response.body#/id"}
            patch:
              operationId: applyPatch
              parameters: {id: "$response.body#/id"}
              requestBody: {baseHash: "$response.body#/contentHash"}
        4XX: {$ref: "#/components/responses/Refused"}
    get:
      operationId: listDocuments
      summary: A project's documents
      parameters:
        - {name: projectId, in: query, required: true, schema: {type: string}, example: demo}
      responses:
        "200":
          description: Their summaries.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Summary"}}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: getDocument
      summary: Read a document
      responses:
        "200":
          description: The document.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Document"}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/content:
    parameters:
      - {$ref: "#/components/parameters/id"}
    put:
      operationId: saveDocument
      summary: Save by hand
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/NewContent"}
            example:
              contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: Goodbye}]}]}
      x-driftgate-expect:
        body: {contentText: Goodbye}
      responses:
        "200":
          description: The document.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Document"}
          links:
            reread:
              operationId: getDocument
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {contentText: Goodbye}}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/draft:
    parameters:
      - {$ref: "#/components/parameters/id"}
    put:
      operationId: editDocument
      summary: Report what the editor holds. It is saved once the edits pause
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/NewContent"}
            example:
              contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: Hello again}]}]}
      responses:
        "204":
          description: The edit is waiting.
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/versions:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: listVersions
      summary: A document's versions, the newest first
      responses:
        "200":
          description: Their summaries.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/VersionSummary"}}
          links:
            read:
              operationId: getVersion
              parameters: {id: $request.path.id, versionId: "$response.body#/0/id"}
            restore:
              operationId: restoreVersion
              parameters: {id: $request.path.id, versionId: "$response.body#/0/id"}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/versions/{versionId}:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {$ref: "#/components/parameters/versionId"}
    get:
      operationId: getVersion
      summary: Read a version
      x-driftgate-expect:
        body: {contentText: Hello world}
      responses:
        "200":
          description: The version.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Version"}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/versions/{versionId}/restore:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {$ref: "#/components/parameters/versionId"}
    post:
      operationId: restoreVersion
      summary: Make a version's content the present one
      x-driftgate-expect:
        body: {contentText: Hello world}
      responses:
        "200":
          description: The document.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Document"}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/select:
    parameters:
      - {$ref: "#/components/parameters/id"}
    post:
      operationId: selectText
      summary: The text of a range, and the evidence that an apply needs
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [selectionRange]
              properties:
                selectionRange: {$ref: "#/components/schemas/Range"}
            example: {selectionRange: {from: 7, to: 12}}
      x-driftgate-expect:
        body: {text: world}
      responses:
        "200":
          description: The selection.
          content:
            application/json:
              schema: {type: object, required: [text, selectionRef], properties: {text: {type: string}, selectionRef: {$ref: "#/components/schemas/SelectionRef"}}}
          links:
            apply:
              operationId: applyToSelection
              parameters: {id: $request.path.id}
              requestBody: {selectionRef: "$response.body#/selectionRef"}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/apply:
    parameters:
      - {$ref: "#/components/parameters/id"}
    post:
      operationId: applyToSelection
      summary: Replace a selection with an AI's text. Stale evidence is 409 CONFLICT
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [runId, selectionRef, replacement]
              properties:
                runId: {type: string, minLength: 1}
                selectionRef: {$ref: "#/components/schemas/SelectionRef"}
                replacement: {type: string}
            example:
              runId: run-1
              selectionRef:
                selectionRange: {from: 7, to: 12}
                selectionTextHash: 486ea46224d1bb4fb680f34f7c9ad96a8f24ec88be73ea8e5a6c65260e9cb8a7
              replacement: there
      x-driftgate-expect:
        body: {contentText: Hello there}
      responses:
        "200":
          description: The document.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Document"}
          links:
            reread:
              operationId: getDocument
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {body: {contentText: Hello there}}
            again:
              operationId: applyToSelection
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {status: 409, body: {error: {code: CONFLICT}}}
        4XX: {$ref: "#/components/responses/Refused"}

  /documents/{id}/apply-patch:
    parameters:
      - {$ref: "#/components/parameters/id"}
    post:
      operationId: applyPatch
      summary: Apply an AI's unified diff of the text. A stale baseHash is 409 CONFLICT
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [runId, baseHash, patch]
              properties:
                runId: {type: string, minLength: 1}
                baseHash: {$ref: "#/components/schemas/Hash"}
                patch: {type: string}
            example:
              runId: run-1
              baseHash: "0000000000000000000000000000000000000000000000000000000000000000"
              patch: "--- a\n+++ b\n@@ -1 +1 @@\n-Hello world\n+Hello there\n"
      x-driftgate-expect:
        body: {contentText: Hello there}
      responses:
        "200":
          description: The document.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Document"}
          links:
            stale:
              operationId: applyPatch
              parameters: {id: "$response.body#/id"}
              x-driftgate-expect: {status: 409, body: {error: {code: CONFLICT}}}
        4XX: {$ref: "#/components/responses/Refused"}

  /document-search:
    get:
      operationId: searchDocuments
      summary: The documents whose derived text has every word of the query
      parameters:
        - {name: projectId, in: query, required: true, schema: {type: string}, example: demo}
        - {name: query, in: query, required: true, schema: {type: string}, example: world}
        - {name: limit, in: query, schema: {type: integer, minimum: 1}}
      responses:
        "200":
          description: The hits.
          content:
            application/json:
              schema: {type: array, items: {type: object, required: [id], properties: {id: {type: string}}}}
        4XX: {$ref: "#/components/responses/Refused"}

components:
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string, minLength: 1}}
    versionId: {name: versionId, in: path, required: true, schema: {type: string, minLength: 1}}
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
    Hash: {type: string, pattern: "^[0-9a-f]{64}$"}
    Content:
      type: object
      required: [type]
      properties:
        type: {const: doc}
        content:
          type: [array, "null"]
          items: {type: object, required: [type], properties: {type: {type: string}}}
    NewContent:
      type: object
      additionalProperties: false
      required: [contentJson]
      properties:
        contentJson: {$ref: "#/components/schemas/Content"}
    Range:
      description: ProseMirror positions.
      type: object
      required: [from, to]
      properties:
        from: {type: integer, minimum: 0}
        to: {type: integer, minimum: 0}
    SelectionRef:
      type: object
      required: [selectionRange, selectionTextHash]
      properties:
        selectionRange: {$ref: "#/components/schemas/Range"}
        selectionTextHash: {$ref: "#/components/schemas/Hash"}
    Summary:
      type: object
      required: [id, projectId, title, updatedAt]
      properties:
        id: {type: string, minLength: 1}
        projectId: {type: string}
        title: {type: string}
        updatedAt: {type: integer, minimum: 0}
    VersionSummary:
      type: object
      required: [id, createdAt, actor]
      properties:
        id: {type: string, minLength: 1}
        createdAt: {type: integer, minimum: 0}
        actor: {enum: [user, auto, ai]}
    Snapshot:
      type: object
      required: [contentJson, contentText, contentMd, contentHash]
      properties:
        contentJson: {$ref: "#/components/schemas/Content"}
        contentText: {type: string}
        contentMd: {type: string}
        contentHash: {$ref: "#/components/schemas/Hash"}
    Document:
      allOf: [{$ref: "#/components/schemas/Summary"}, {$ref: "#/components/schemas/Snapshot"}]
    Version:
      allOf: [{$ref: "#/components/schemas/VersionSummary"}, {$ref: "#/components/schemas/Snapshot"}]
      required: [diffFormat]
      properties:
        diffFormat: {const: unified_text}
        diffText: {type: [string, "null"]}
