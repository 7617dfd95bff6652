name: select_frames
description: Leave lights out of the stack or take them back, by file name or number
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    leave_out: { type: array, items: { type: string } }
    take_back: { type: array, items: { type: string } }
effects: [edit_workflow]
