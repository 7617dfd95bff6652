import { diagnoseProject } from "../../../../../../lib/diagnosis/diagnose";
import { route } from "../../../respond";

export const GET = route(async (_request, { params }) => Response.json(await diagnoseProject((await params).id)));
