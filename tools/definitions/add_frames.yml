name: add_frames
description: Add frames from a folder that the user named
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    folder_path: { type: string }
  required: [folder_path]
effects: [read_files, edit_workflow]
