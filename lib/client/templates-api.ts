import type { NewTemplate } from "../workflow/save-template";
import type { Template, TemplateListing } from "../workflow/templates";
import { requestJson } from "./http";

export function fetchTemplates(): Promise<TemplateListing> {
  return requestJson("/templates");
}

export function postTemplate(projectId: string, template: NewTemplate): Promise<Template & { warnings: string[] }> {
  return requestJson("/templates", { body: { project_id: projectId, ...template } });
}
