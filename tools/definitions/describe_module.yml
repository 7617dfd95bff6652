name: describe_module
description: A module's parameters, or else all modules
type: local
status: active
needs_project: false
parameters:
  type: object
  additionalProperties: false
  properties:
    module: { type: string }
effects: []
