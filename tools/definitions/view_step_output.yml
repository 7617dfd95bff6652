name: view_step_output
description: Get a step's status, decisions, metrics and left-out frames, and show the user its preview
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    step: { type: string, description: Step id or module name }
  required: [step]
effects: [read_files]
