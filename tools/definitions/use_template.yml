name: use_template
description: Replace the steps with a template's
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    name: { type: string, description: Omit to list them }
    finishing_only: { type: boolean }
effects: [edit_workflow]
destructive: true
