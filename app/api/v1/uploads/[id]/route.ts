import { z } from "zod";
import { checkUploadSize, receiveFile, removeUpload, removeUploadedFiles } from "../../../../../lib/projects/uploads";
import { readBody, route } from "../../respond";

export const PUT = route(async ({ url, body, headers }, { params }) => {
  const path = new URL(url).searchParams.get("path") ?? "";
  checkUploadSize(path, Number(headers.get("Content-Length")));
  return Response.json({ path, bytes: await receiveFile((await params).id, path, body) });
});

export const PATCH = route(async (request, { params }) => {
  const { remove } = await readBody(request, z.strictObject({ remove: z.array(z.string()) }));
  await removeUploadedFiles((await params).id, remove);
  return Response.json({ removed: remove });
});

export const DELETE = route(async (_request, { params }) => {
  const { id } = await params;
  await removeUpload(id);
  return Response.json({ id, deleted: true });
});
