openapi: 3.1.0
info: { title: Lifts, version: "1" }
servers:
  - url: http://127.0.0.1:4023
paths:
  /lifts/{id}:
    get:
      operationId: lift
      parameters:
        - { name: id, in: path, required: true, schema: { type: string } }
      responses:
        "200":
          description: The lift.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Lift" }
components:
  schemas:
    Lift:
      type: object
      required: [id]
      properties:
        id: { type: string }
        open: { type: boolean }
