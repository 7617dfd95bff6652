name: cure_symptom
description: Mend a fault such as core, plastic or stars_smaller; omit to list
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    name: { type: string }
effects: [edit_workflow]
