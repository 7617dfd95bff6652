name: improve_picture
description: Make the picture better; edits and runs
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties: {}
effects: [edit_workflow, run]
