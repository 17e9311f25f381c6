openapi: 3.1.0
info:
  title: Tactus sidecar
  version: "1"
  description: >-
    Sends and takes messages through a local Tactus node. Times are written as 500ms, 5s or 2m. Each header of a
    message is an HTTP header Tactus-Header-NAME, whose value is percent-encoded UTF-8.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: http://127.0.0.1:7480
security:
  - token: []
  - {}
paths:
  /v1/peers/{peer}/channels/{channel}:
    post:
      operationId: send
      summary: Sends the body as one message, and answers once the far application has confirmed it.
      parameters:
        - $ref: "#/components/parameters/peer"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/deadline"
        - $ref: "#/components/parameters/worth"
        - $ref: "#/components/parameters/until"
        - $ref: "#/components/parameters/replacing"
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        content:
          application/octet-stream: {}
      responses:
        "200":
          description: Confirmed.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Success"}
        "202":
          description: Stored, with wait=stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Success"}
        "404": {$ref: "#/components/responses/Problem", description: No peer has that name.}
        "409": {$ref: "#/components/responses/Problem", description: A newer message replaced it.}
        "413": {$ref: "#/components/responses/Problem", description: The message is too large.}
        "422": {$ref: "#/components/responses/Problem", description: "The consumer rejected it, or the key was used with another body."}
        "429": {$ref: "#/components/responses/Problem", description: Too much is unconfirmed.}
        "501": {$ref: "#/components/responses/Problem", description: The peer is of a release that takes no headers.}
        "504": {$ref: "#/components/responses/Problem", description: "The deadline passed, or waiting is not worth it."}
        "507": {$ref: "#/components/responses/Problem", description: "The store's disk is full, failing or damaged."}
        default: {$ref: "#/components/responses/Problem"}
  /v1/peers/{peer}/channels/{channel}/batch:
    post:
      operationId: sendBatch
      summary: Sends up to 1,000 messages in order, and answers once each has its outcome.
      parameters:
        - $ref: "#/components/parameters/peer"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/deadline"
        - $ref: "#/components/parameters/worth"
        - $ref: "#/components/parameters/until"
        - $ref: "#/components/parameters/replacing"
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [messages]
              additionalProperties: false
              properties:
                messages:
                  type: array
                  maxItems: 1000
                  items:
                    type: object
                    oneOf: [{required: [text]}, {required: [base64]}]
                    additionalProperties: false
                    properties:
                      text: {type: string, description: Sent as UTF-8.}
                      headers: {$ref: "#/components/schemas/Headers"}
                      base64: {type: string, contentEncoding: base64}
      responses:
        "200": {$ref: "#/components/responses/Results", description: All were confirmed.}
        "202": {$ref: "#/components/responses/Results", description: "All were stored, with wait=stored."}
        "207": {$ref: "#/components/responses/Results", description: At least one failed.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/peers/{peer}/channels/{channel}/request:
    post:
      operationId: request
      summary: Sends the body as a request, and answers with its reply. Several replicas are given as a+b+c.
      parameters:
        - $ref: "#/components/parameters/peer"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/deadline"
        - $ref: "#/components/parameters/worth"
      requestBody:
        content:
          application/octet-stream: {}
      responses:
        "200":
          description: The reply.
          headers:
            Tactus-From:
              description: The name of the peer that replied, percent-encoded.
              schema: {type: string}
          content:
            application/octet-stream: {}
        "422": {$ref: "#/components/responses/Problem", description: The responder rejected it.}
        "502": {$ref: "#/components/responses/Problem", description: "The peer handled it, and restarted before its reply had come."}
        default: {$ref: "#/components/responses/Problem"}
  /v1/channels/{channel}/next:
    get:
      operationId: take
      summary: Leases the channel's next message.
      parameters:
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/lease"
        - $ref: "#/components/parameters/ordered"
      responses:
        "200":
          description: The message.
          headers:
            Tactus-From:
              description: The sender's name, percent-encoded.
              schema: {type: string}
            Tactus-Id:
              schema: {$ref: "#/components/schemas/Id"}
            Tactus-Redelivered:
              description: Whether a consumer may have seen it before.
              schema: {type: boolean}
            Tactus-Request:
              description: Whether its sender waits for a reply.
              schema: {type: boolean}
          content:
            application/octet-stream: {}
        "204": {description: None came.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/channels/{channel}/batch:
    get:
      operationId: takeBatch
      summary: Leases the messages that are there, or the first that come. It stops adding at 1 MiB.
      parameters:
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/lease"
        - $ref: "#/components/parameters/ordered"
        - name: max
          in: query
          schema: {type: integer, minimum: 1, maximum: 1000, default: 100}
      responses:
        "200":
          description: At least one message.
          content:
            application/json:
              schema:
                type: object
                required: [messages]
                properties:
                  messages: {type: array, items: {$ref: "#/components/schemas/Message"}}
        "204": {description: None came.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/channels/{channel}/stream:
    get:
      operationId: stream
      summary: Leases messages as they come, for as long as the connection lasts.
      parameters:
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/lease"
        - $ref: "#/components/parameters/ordered"
        - name: max
          in: query
          description: How many may be unconfirmed at once.
          schema: {type: integer, minimum: 1, maximum: 1000, default: 100}
      responses:
        "200":
          description: >-
            Server-sent events. The data of each is a Message. If the sidecar ends the stream, the last event has the
            type "problem", and its data is a Problem.
          content:
            text/event-stream: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/leases/{id}:
    post:
      operationId: extendLease
      summary: Extends the lease of a message, and of all that were taken with it.
      parameters:
        - $ref: "#/components/parameters/id"
        - name: lease
          in: query
          description: The lease lasts at least this long from now. The default is the time that it was taken with.
          schema: {type: string, examples: [30s]}
      responses:
        "204": {description: Extended.}
        "404": {$ref: "#/components/responses/Problem", description: No such message awaits a verdict.}
        "409": {$ref: "#/components/responses/Problem", description: The lease has ended.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/acks/{id}:
    post:
      operationId: confirm
      summary: Confirms a message to its sender.
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "204": {description: Confirmed.}
        "404": {$ref: "#/components/responses/Problem", description: No such message awaits a verdict.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/acks:
    post:
      operationId: confirmBatch
      summary: Confirms up to 1,000 messages.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [ids]
              additionalProperties: false
              properties:
                ids: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Id"}}
      responses:
        "200":
          description: All but the unknown ids are confirmed.
          content:
            application/json:
              schema:
                type: object
                required: [unknown]
                properties:
                  unknown: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/replies/{id}:
    post:
      operationId: reply
      summary: Confirms a message, and sends the body as the reply if it is a request.
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        content:
          application/octet-stream: {}
      responses:
        "204": {description: The reply is on its way.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/rejects/{id}:
    post:
      operationId: reject
      summary: Fails a message's send. The sender sees the first 200 bytes of the body as the reason.
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        content:
          text/plain: {}
      responses:
        "204": {description: Rejected.}
        "404": {$ref: "#/components/responses/Problem", description: No such message awaits a verdict.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/peers:
    get:
      operationId: ledger
      summary: Returns the ledger, as --report writes it.
      responses:
        "200":
          description: The ledger.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Ledger"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/peers/{peer}:
    put:
      operationId: addPeer
      summary: Lists a peer, or gives it a new address, until the sidecar stops.
      parameters:
        - $ref: "#/components/parameters/peer"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [address]
              additionalProperties: false
              properties:
                address: {type: string, examples: ["billing.internal:7400"]}
      responses:
        "204": {description: Listed.}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: removePeer
      summary: Forgets a peer, and fails what it has not confirmed.
      parameters:
        - $ref: "#/components/parameters/peer"
      responses:
        "204": {description: Forgotten.}
        "404": {$ref: "#/components/responses/Problem", description: No peer has that name.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/status:
    get:
      operationId: status
      summary: Returns what the status page shows.
      responses:
        "200":
          description: The node's name, its incoming messages and its ledger.
          content:
            application/json:
              schema:
                type: object
                properties:
                  name: {type: string}
                  draining: {type: boolean}
                  mailbox:
                    type: object
                    properties:
                      waiting: {type: integer}
                      leased: {type: integer}
                      reoffered: {type: integer}
                      oldestWaitMs: {type: number}
                  store: {$ref: "#/components/schemas/Store"}
                  ledger: {$ref: "#/components/schemas/Ledger"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/store:
    get:
      operationId: store
      summary: Returns what the store holds. Without --data-dir, this and the dead letters give 404.
      responses:
        "200":
          description: The sums, and the 100 oldest backlogs.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Store"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/store/outbox/{peer}:
    delete:
      operationId: discardOutbox
      summary: Deletes the stored messages for a peer that was removed.
      parameters:
        - $ref: "#/components/parameters/peer"
      responses:
        "200":
          description: How many were deleted.
          content:
            application/json:
              schema: {type: object, properties: {discarded: {type: integer}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/dead-letters:
    get:
      operationId: deadLetters
      summary: Lists stored messages that failed, oldest first.
      parameters:
        - {name: after, in: query, description: The last id of the previous page., schema: {type: integer, default: 0}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  deadLetters: {type: array, items: {$ref: "#/components/schemas/DeadLetter"}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/dead-letters/{number}:
    get:
      operationId: deadLetterPayload
      summary: Returns a dead letter's payload.
      parameters:
        - $ref: "#/components/parameters/number"
      responses:
        "200":
          description: The payload.
          content:
            application/octet-stream: {}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: dropDeadLetter
      summary: Deletes a dead letter.
      parameters:
        - $ref: "#/components/parameters/number"
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/dead-letters/{number}/resend:
    post:
      operationId: resendDeadLetter
      summary: Puts a dead letter back at the end of its channel, with no deadline.
      parameters:
        - $ref: "#/components/parameters/number"
      responses:
        "204": {description: It is stored again.}
        "409": {$ref: "#/components/responses/Problem", description: "It is damaged, or its channel has no room."}
        default: {$ref: "#/components/responses/Problem"}
  /metrics:
    get:
      operationId: metrics
      summary: Returns the meters in Prometheus's text format.
      responses:
        "200": {description: The meters., content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      operationId: health
      summary: Says that the sidecar answers.
      security: []
      responses:
        "200": {description: Alive.}
  /readyz:
    get:
      operationId: readiness
      summary: Says that the sidecar takes messages, whether or not its peers are up.
      security: []
      responses:
        "200": {description: Ready.}
        "503": {$ref: "#/components/responses/Problem", description: It is shutting down.}
  /:
    get:
      operationId: page
      summary: Returns the status page.
      security: []
      responses:
        "200": {description: The page., content: {text/html: {}}}
  /openapi.yaml:
    get:
      operationId: openapi
      summary: Returns this file.
      security: []
      responses:
        "200": {description: This file., content: {application/yaml: {}}}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed whenever the sidecar has a token.}
  parameters:
    until:
      name: wait
      in: query
      description: When to answer. "stored" needs --data-dir, and gives 202.
      schema: {enum: [confirmed, stored], default: confirmed}
    number: {name: number, in: path, required: true, description: A dead letter's id., schema: {type: integer}}
    peer: {name: peer, in: path, required: true, schema: {type: string}}
    channel: {name: channel, in: path, required: true, schema: {type: string}}
    id: {name: id, in: path, required: true, schema: {$ref: "#/components/schemas/Id"}}
    deadline:
      name: deadline
      in: query
      description: Gives up after this time. Without it, the send waits for the peer however long.
      schema: {type: string, examples: [5s]}
    worth:
      name: worth
      in: query
      description: Gives up once the expected cost still to pay exceeds this, in the units of the prices.
      schema: {type: number, minimum: 0}
    replacing:
      name: replacing
      in: query
      description: A key of up to 256 bytes. The message replaces the channel's previous one with this key, unless that was taken.
      schema: {type: string}
    idempotencyKey:
      name: Idempotency-Key
      in: header
      description: A repeat with the same key and body gets the first request's answer, and sends nothing.
      schema: {type: string}
    wait:
      name: wait
      in: query
      description: How long to wait for a message.
      schema: {type: string, default: 0s}
    lease:
      name: lease
      in: query
      description: How long until an unconfirmed message is offered again. The default is the sidecar's --lease.
      schema: {type: string, examples: [30s]}
    ordered:
      name: ordered
      in: query
      description: False takes a message even while its sender's earlier ones are leased.
      schema: {type: boolean, default: true}
  responses:
    Problem:
      description: A refusal or a failure.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Results:
      description: One outcome for each message, in order.
      content:
        application/json:
          schema:
            type: object
            required: [results]
            properties:
              results:
                type: array
                items:
                  anyOf:
                    - $ref: "#/components/schemas/Success"
                    - $ref: "#/components/schemas/Problem"
  schemas:
    Message:
      type: object
      required: [id, from, redelivered, base64]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        from: {type: string}
        redelivered: {type: boolean}
        request: {type: boolean}
        headers: {$ref: "#/components/schemas/Headers"}
        base64: {type: string, contentEncoding: base64}
    Store:
      type: object
      properties:
        usedBytes: {type: integer}
        maxBytes: {type: integer}
        outboxMessages: {type: integer}
        inboxMessages: {type: integer}
        deadLetters: {type: integer}
        deadLettersEvicted: {type: integer}
        trouble: {type: string, description: "Why it takes no messages, or empty."}
        backlogs:
          type: array
          items:
            type: object
            properties:
              direction: {enum: [outbox, inbox]}
              peer: {type: string}
              channel: {type: string}
              messages: {type: integer}
              bytes: {type: integer}
              ageMs: {type: integer}
    DeadLetter:
      type: object
      properties:
        id: {type: integer}
        direction: {enum: [outbox, inbox]}
        peer: {type: string}
        channel: {type: string}
        bytes: {type: integer}
        reason: {type: string, examples: [expired, not-worth-it, rejected, too-large, damaged, unsupported]}
        headers: {$ref: "#/components/schemas/Headers"}
        detail: {type: string}
        mayHaveBeenDelivered: {type: boolean}
        failedAt: {type: string, format: date-time}
    Headers: {type: object, maxProperties: 64, additionalProperties: {type: string}}
    Id: {type: string, pattern: "^[A-Za-z0-9._-]+$", description: The same each time that a message is offered.}
    Success:
      type: object
      required: [status]
      properties:
        status: {type: integer}
    Problem:
      type: object
      required: [title, status, reason, detail]
      properties:
        title: {type: string}
        status: {type: integer}
        reason: {type: string, description: "A word for programs, such as unknown-peer, full or expired."}
        detail: {type: string}
        mayHaveBeenDelivered: {type: boolean, description: Present when a send failed.}
    Ledger:
      type: object
      required: [peers]
      properties:
        peers:
          type: object
          additionalProperties:
            type: object
            properties:
              state: {enum: [connecting, up, suspected]}
              reason: {type: string}
              paths:
                type: object
                additionalProperties:
                  type: object
                  properties:
                    state: {enum: [active, standby, silent, closed]}
        links:
          type: object
          additionalProperties:
            type: object
            properties:
              up: {type: boolean}
