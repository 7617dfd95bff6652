import { freeDisk, measureDiskUse } from "../../../../../../lib/projects/disk-use";
import { route } from "../../../respond";

export const GET = route(async (_request, { params }) => Response.json(await measureDiskUse((await params).id)));

export const DELETE = route(async (_request, { params }) => Response.json(await freeDisk((await params).id)));
