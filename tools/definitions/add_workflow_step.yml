name: add_workflow_step
description: Add a step in its usual place and connect it
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    module: { type: string }
    name: { type: string }
    parameters: { type: object, keys_of: modules }
    mask: { type: object, keys_of: mask }
    after: { type: string, description: Omit for the usual place }
    reason: { type: string, description: One sentence for the user }
  required: [module]
effects: [edit_workflow]
