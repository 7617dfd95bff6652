import "@fontsource-variable/inter/index.css";
import "./globals.css";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { RESTORE_NIGHT_MODE } from "../lib/client/night-mode";

export const metadata: Metadata = {
  title: { default: "Noxara", template: "%s · Noxara" },
  description: "From a folder of raw frames to a finished picture.",
};

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script>{RESTORE_NIGHT_MODE}</script>
      </head>
      <body>
        <svg aria-hidden="true" className="absolute size-0">
          <filter id="night-red" colorInterpolationFilters="sRGB">
            <feColorMatrix values="0.3 0.5 0.2 0 0  0 0 0 0 0  0 0 0 0 0  0 0 0 1 0" />
          </filter>
        </svg>
        {children}
      </body>
    </html>
  );
}
