import { createSampleProject } from "../../../../../lib/projects/create";
import { route } from "../../respond";

export const POST = route<unknown>(async () => Response.json(await createSampleProject(), { status: 201 }));
