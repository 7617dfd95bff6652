name: analyze_files
description: Read the headers in a folder and sort its frames by type
type: local
status: active
parameters:
  type: object
  additionalProperties: false
  properties:
    folder_path: { type: string, description: Folder that holds the frames }
  required: [folder_path]
effects: [read_files]
