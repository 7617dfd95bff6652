name: modify_workflow_step
description: Change a step's parameters or name, or turn it off or on
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    step: { type: string, description: Step id or module name }
    parameters: { type: object, keys_of: steps, description: Only those to change; null restores a default }
    name: { type: string }
    disabled: { type: boolean }
    mask:
      type: [object, "null"]
      keys_of: mask
      description: "Where it acts: the mask module's parameters, as {select: sky}"
    inputs:
      type: object
      description: "Step id by port; null disconnects"
      additionalProperties: { type: [string, array, "null"], items: { type: string } }
  required: [step]
effects: [edit_workflow]
