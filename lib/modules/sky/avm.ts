// A solution as Astronomy Visualization Metadata 1.2, which is how JPEG, PNG and TIFF carry one. It has no distortion.
import { DEGREE, type Wcs } from "../../formats/geometry/projection";
import type { Size } from "../../formats/image";

/** One `rdf:Description`, for a picture's XMP. AVM counts pixels as FITS does: from 1, and from the bottom row. */
export function avmOf({ centre, reference, matrix: { xx, xy, yx, yy } }: Wcs, { width, height }: Size): string {
  const up = Math.hypot(xy, yy);
  const fields = {
    CoordinateFrame: "ICRS",
    CoordsystemProjection: "TAN",
    Quality: "Full",
    ReferenceValue: [centre.ra, centre.dec],
    ReferenceDimension: [width, height],
    ReferencePixel: [reference.x + 1, height - reference.y],
    Scale: [(xy * yx - xx * yy) / up, up],
    Rotation: Math.atan2(xy, -yy) / DEGREE,
  };
  const tags = Object.entries(fields).map(([name, value]) => {
    const text = Array.isArray(value)
      ? `<rdf:Seq>${value.map((each) => `<rdf:li>${each}</rdf:li>`).join("")}</rdf:Seq>`
      : value;
    return `<avm:Spatial.${name}>${text}</avm:Spatial.${name}>`;
  });
  return `<rdf:Description rdf:about="" xmlns:avm="http://www.communicatingastronomy.org/avm/1.0/"><avm:MetadataVersion>1.2</avm:MetadataVersion>${tags.join("")}</rdf:Description>`;
}
