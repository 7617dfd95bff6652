name: create_project
description: Import a folder of raw frames as a project and plan its workflow. The folder is not changed
type: local
status: active
audience: outside
needs_project: false
parameters:
  type: object
  additionalProperties: false
  properties:
    folder_path: { type: string, description: Absolute path of the folder that holds the frames }
    name: { type: string }
    template: { type: string, description: Omit to have it chosen from the frames }
    target: { type: string, description: "Only this one of the folder's targets" }
  required: [folder_path]
effects: [read_files, edit_workflow]
