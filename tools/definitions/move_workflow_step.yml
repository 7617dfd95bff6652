name: move_workflow_step
description: Move a step after another, or else as early as it can go
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    step: { type: string }
    after: { type: string }
  required: [step]
effects: [edit_workflow]
