name: cancel_job
description: Stop the run
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties: {}
effects: [run]
