import { readBytes } from "./file-bytes";
import type { OpenFile } from "./format";

export type XmlElement = {
  name: string;
  attributes: Record<string, string | undefined>;
  text: string;
  children: XmlElement[];
};

const PREAMBLE_BYTES = 16;
/** More than other headers may take, because small images and their thumbnails are embedded in this one. */
const MAX_XML_MB = 64;
const MAX_ELEMENTS = 200_000;

/** saxes knows only XML's five entities and never reads a document type, so nothing is expanded or fetched. */
async function parseXml(xml: string): Promise<XmlElement | undefined> {
  const { SaxesParser } = await import("saxes");
  const parser = new SaxesParser();
  const open: XmlElement[] = [{ name: "", attributes: {}, text: "", children: [] }];
  let count = 0;
  function addText(text: string): void {
    open[open.length - 1].text += text;
  }
  parser.on("opentag", ({ name, attributes }) => {
    if (++count > MAX_ELEMENTS) throw new Error(`it has more than ${MAX_ELEMENTS} elements`);
    const element = { name: name.replace(/^.*:/, ""), attributes, text: "", children: [] };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(xml).close();
  return open[0].children[0];
}

/** The root element of a monolithic XISF file's header. */
export async function readXisfHeader(file: OpenFile): Promise<XmlElement> {
  const preamble = await readBytes(file, 0, PREAMBLE_BYTES);
  if (preamble.toString("latin1", 0, 8) !== "XISF0100")
    throw new Error("it is not an XISF file, whatever its name says");
  const length = preamble.readUInt32LE(8);
  if (length > MAX_XML_MB * 1024 * 1024) {
    throw new Error(`its header is damaged, or larger than the limit of ${MAX_XML_MB} MB`);
  }
  // Programs pad the header with zeros, and copy control characters from cameras' strings.
  const xml = (await readBytes(file, PREAMBLE_BYTES, length)).toString().replace(/[^\t\n\r -\uffff]/g, " ");
  const root = await parseXml(xml.trim()).catch((error: Error) => {
    throw new Error(`its XML header is damaged (${error.message.slice(0, 100).replace(/\.$/, "")})`);
  });
  if (root?.name !== "xisf") throw new Error("its XML header is damaged (it has no xisf element)");
  return root;
}
