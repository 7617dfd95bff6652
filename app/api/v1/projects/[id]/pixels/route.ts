import { NoxaraError } from "../../../../../../lib/errors";
import { projectDir } from "../../../../../../lib/projects/store";
import { pixelQuerySchema, SHAPE_HEADER } from "../../../../../../lib/workflow/pixels/schema";
import { requestPixels } from "../../../../../../lib/workflow/pixels/service";
import { route } from "../../../respond";

export const GET = route<{ params: Promise<{ id: string }> }>(async (request, { params }) => {
  const search = new URL(request.url).searchParams;
  const { data, error } = pixelQuerySchema.safeParse(Object.fromEntries(search));
  if (error) throw new NoxaraError("invalid", `Check "${error.issues[0].path.join(".")}" in the address.`);
  const { type, bytes, shape } = await requestPixels(projectDir((await params).id), data, request.signal);
  const caching = search.get("v") ? "private, max-age=3600" : "no-store";
  const headers = new Headers({ "Content-Type": type, "Cache-Control": caching });
  if (shape) headers.set(SHAPE_HEADER, encodeURIComponent(JSON.stringify(shape)));
  return new Response(new Uint8Array(bytes), { headers });
});
