/** HTML that `html` has made, and so may go into more HTML as it is. */
export type Markup = { readonly markup: string };
export type Content = Markup | string | number | false | null | undefined | Content[];

function render(content: Content): string {
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === null || content === undefined) return "";
  if (typeof content === "object") return content.markup;
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every value is escaped. The report is also written with no React, by the command line. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return { markup: parts.map((part, index) => part + render(values[index])).join("") };
}
