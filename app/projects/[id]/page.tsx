import type { ReactNode } from "react";
import { Workbench } from "../../../components/project/workbench";

export default async function ProjectPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { id } = await params;
  return <Workbench key={id} projectId={id} />;
}
