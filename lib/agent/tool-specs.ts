// Tools as a model is shown them.
import { estimateTokens } from "./budget";
import type { ToolSpec } from "./tool";

type Schema = Record<string, unknown>;

/** Ollama drops these keywords, so they are said in the description too. */
const LOST_KEYWORDS = { minimum: "min", maximum: "max", default: "default" };

function isSchema(value: unknown): value is Schema {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function present(schema: Schema, isBrief: boolean): Schema {
  const { description, properties, items, additionalProperties, ...rest } = schema;
  const limits = Object.entries(LOST_KEYWORDS)
    .filter(([keyword]) => schema[keyword] !== undefined)
    .map(([keyword, word]) => `${word} ${JSON.stringify(schema[keyword])}`);
  const inner = (value: unknown): unknown => (isSchema(value) ? present(value, isBrief) : value);
  return {
    ...rest,
    description: [!isBrief && description, ...limits].filter(Boolean).join(", ") || undefined,
    properties: isSchema(properties)
      ? Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, inner(value)]))
      : undefined,
    items: inner(items),
    // The loader refuses an unknown argument whether or not the model was told.
    additionalProperties: additionalProperties === false ? undefined : additionalProperties,
  };
}

/** Over `roomTokens`, the longest tools lose the descriptions of their arguments first. No tool is left out. */
export function presentTools(tools: ToolSpec[], roomTokens: number): ToolSpec[] {
  const shown = tools.map((tool) => ({ ...tool, parameters: present(tool.parameters, false) }));
  const longestFirst = [...shown.keys()].sort((a, b) => estimateTokens(shown[b]) - estimateTokens(shown[a]));
  for (const index of longestFirst) {
    if (estimateTokens(shown) <= roomTokens) break;
    shown[index].parameters = present(tools[index].parameters, true);
  }
  return shown;
}
