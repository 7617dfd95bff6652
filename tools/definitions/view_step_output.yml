name: view_step_output
description: A step's reason, decisions, metrics and warnings. Shows its preview
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    step: { type: string }
  required: [step]
effects: [read_files]
