# The first part of NOXARA_MODEL. `format` is what `url` speaks; any other address is spoken to in Chat Completions.
openai:
  format: responses
  url: https://api.openai.com/v1
  url_variable: OPENAI_BASE_URL
  key_variable: OPENAI_API_KEY
  needs_key: true
custom:
  format: chat_completions
  url_variable: OPENAI_BASE_URL
  key_variable: OPENAI_API_KEY
