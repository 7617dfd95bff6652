# One entry a provider, under the name that NOXARA_MODEL starts with. docs/models.md explains the fields.
openai:
  title: OpenAI
  format: responses
  url: https://api.openai.com/v1
  domains: [api.openai.com]
  url_variable: OPENAI_BASE_URL
  key_variable: OPENAI_API_KEY
  needs_key: true
  models: [gpt-6-luna, gpt-6.2-sol]
anthropic:
  title: Anthropic
  url: https://api.anthropic.com/v1
  path: /v1
  url_variable: ANTHROPIC_BASE_URL
  key_variable: ANTHROPIC_API_KEY
  key_header: x-api-key
  headers: { anthropic-version: "2023-06-01" }
  needs_key: true
  models: [claude-sonnet-5-5, claude-haiku-5-5]
gemini:
  title: Google Gemini
  url: https://generativelanguage.googleapis.com/v1beta/openai
  path: /v1beta/openai
  url_variable: GEMINI_BASE_URL
  key_variable: GEMINI_API_KEY
  needs_key: true
  models: [gemini-flash-latest, gemini-pro-latest]
openrouter:
  title: OpenRouter
  url: https://openrouter.ai/api/v1
  path: /api/v1
  url_variable: OPENROUTER_BASE_URL
  key_variable: OPENROUTER_API_KEY
  needs_key: true
  models: [openrouter/auto]
azure:
  title: Azure OpenAI
  format: responses
  domains: [openai.azure.com, cognitiveservices.azure.com, services.ai.azure.com]
  # /models is the whole catalogue, and later versions of the API list deployments to no API key.
  listing: /openai/deployments?api-version=2023-03-15-preview
  path: /openai/v1
  url_variable: AZURE_OPENAI_ENDPOINT
  key_variable: AZURE_OPENAI_API_KEY
  key_header: api-key
  needs_key: true
ollama:
  title: Ollama
  url: http://127.0.0.1:11434/v1
  path: /v1
  url_variable: OLLAMA_BASE_URL
  key_variable: OLLAMA_API_KEY
  compact: true
  local: true
  # With none given it takes 1 in place of the model's own, at which a small model's calls come out at random.
  temperature: 0.3
  models: [qwen3, llama3.1]
lmstudio:
  title: LM Studio
  url: http://127.0.0.1:1234/v1
  path: /v1
  url_variable: LMSTUDIO_BASE_URL
  key_variable: LM_API_TOKEN
  compact: true
  local: true
custom:
  title: Another OpenAI-compatible server
  url_variable: OPENAI_BASE_URL
  key_variable: OPENAI_API_KEY
