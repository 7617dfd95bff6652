name: execute_job
description: Start the workflow and return at once. Unchanged steps are not repeated
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    from_step: { type: string, description: Force a rerun from here }
effects: [run]
