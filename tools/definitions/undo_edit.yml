name: undo_edit
description: Undo the last edit, or redo it
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    redo: { type: boolean }
effects: [edit_workflow]
