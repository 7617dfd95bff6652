// JSON that loses nothing a result depends on: NaN, the infinities, negative zero and typed arrays.

const ARRAYS = { Float32Array, Uint16Array };
const LENGTH_BYTES = 4;

function replaceNumber(value: unknown): unknown {
  if (typeof value !== "number" || (Number.isFinite(value) && !Object.is(value, -0))) return value;
  return { $number: value === 0 ? "-0" : String(value) };
}

function reviveNumber(value: unknown): unknown {
  return typeof value === "object" && value !== null && "$number" in value ? Number(value.$number) : value;
}

/** `replace` sees each field first. */
export function toText(value: unknown, replace: (key: string, value: unknown) => unknown = (_, same) => same): string {
  return JSON.stringify(value, (key, each) => replaceNumber(replace(key, each)));
}

export function fromText(text: string, revive: (key: string, value: unknown) => unknown = (_, same) => same): unknown {
  return JSON.parse(text, (key, each) => revive(key, reviveNumber(each)));
}

/** The text's length, the text, and then the bytes of each array. */
export function toBytes(value: unknown): Buffer {
  const arrays: Uint8Array[] = [];
  let start = 0;
  const text = toText(value, (_, each) => {
    if (!(each instanceof Float32Array || each instanceof Uint16Array)) return each;
    arrays.push(new Uint8Array(each.buffer, each.byteOffset, each.byteLength));
    start += each.byteLength;
    return { $array: each.constructor.name, start: start - each.byteLength, end: start };
  });
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(Buffer.byteLength(text));
  return Buffer.concat([length, Buffer.from(text), ...arrays]);
}

export function fromBytes(bytes: Buffer): unknown {
  const body = bytes.subarray(LENGTH_BYTES + bytes.readUInt32LE());
  return fromText(bytes.toString("utf8", LENGTH_BYTES, bytes.length - body.length), (_, each) => {
    if (typeof each !== "object" || each === null || !("$array" in each)) return each;
    const { $array, start, end } = each as { $array: keyof typeof ARRAYS; start: number; end: number };
    if (!Object.hasOwn(ARRAYS, $array) || end > body.length) throw new Error("A worker's result is damaged.");
    return new ARRAYS[$array](new Uint8Array(body.subarray(start, end)).buffer);
  });
}
