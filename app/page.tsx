import type { ReactNode } from "react";
import { ProjectList } from "../components/project/project-list";

export default function HomePage(): ReactNode {
  return <ProjectList />;
}
