"use client";

import { Moon } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { isNightMode, setNightMode } from "../../lib/client/night-mode";
import { Button } from "./button";

export function NightToggle(): ReactNode {
  const [on, setOn] = useState(false);
  useEffect(() => setOn(isNightMode()), []);
  function toggle(): void {
    setNightMode(!on);
    setOn(!on);
  }
  return (
    <Button
      variant="ghost"
      size="icon"
      icon={Moon}
      aria-label="Red night mode"
      title="Red night mode"
      aria-pressed={on}
      onClick={toggle}
      className="aria-pressed:bg-raised"
    />
  );
}
