name: remove_workflow_step
description: Remove a step and reconnect the others
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    step: { type: string }
  required: [step]
effects: [edit_workflow]
destructive: true
