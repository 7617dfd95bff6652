import { checkUploadSize, receiveFile, removeUpload } from "../../../../../lib/projects/uploads";
import { route } from "../../respond";

export const PUT = route(async ({ url, body, headers }, { params }) => {
  const path = new URL(url).searchParams.get("path") ?? "";
  checkUploadSize(path, Number(headers.get("Content-Length")));
  return Response.json({ path, bytes: await receiveFile((await params).id, path, body) });
});

export const DELETE = route(async (_request, { params }) => {
  const { id } = await params;
  await removeUpload(id);
  return Response.json({ id, deleted: true });
});
