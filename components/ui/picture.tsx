import clsx from "clsx";
import { ImageOff } from "lucide-react";
import { type ReactNode, useState } from "react";

type Props = { src: string; alt: string; className?: string };

export function Picture({ src, alt, className }: Props): ReactNode {
  const [failedSrc, setFailedSrc] = useState<string>();
  if (failedSrc === src) {
    const label = "The picture could not be loaded";
    return (
      <span
        role="img"
        aria-label={label}
        title={label}
        className={clsx("grid place-items-center bg-stage text-faint", className)}
      >
        <ImageOff aria-hidden className="size-5" strokeWidth={1.5} />
      </span>
    );
  }
  // biome-ignore lint/performance/noImgElement: next/image would recompress the result, with sharp in the web server.
  return <img src={src} alt={alt} loading="lazy" onError={() => setFailedSrc(src)} className={className} />;
}
