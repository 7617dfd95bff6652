import { browseFolder } from "../../../../lib/projects/browse";
import { route } from "../respond";

export const GET = route<unknown>(async ({ url }) => {
  return Response.json(await browseFolder(new URL(url).searchParams.get("path") ?? undefined));
});
