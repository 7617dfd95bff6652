// IRAF's line lists: runs of zeros and of one "high" value (FITS Standard 4.0, section 10.4.3).

const OPCODES = { zeros: 0, set: 1, raise: 2, lower: 3, highs: 4, zerosThenHigh: 5, stepUp: 6, stepDown: 7 } as const;

export function decodePlio(bytes: Buffer, count: number): Int32Array {
  const word = (index: number): number => {
    if (index < 0 || 2 * index + 2 > bytes.length) throw new Error("ends early");
    return bytes.readInt16BE(2 * index);
  };
  // The older header has three words, of which the last is the length.
  const [first, end] = word(2) > 0 ? [3, word(2)] : [word(1), word(4) * 32768 + word(3)];
  const values = new Int32Array(count);
  let high = 1;
  let filled = 0;
  for (let at = first; at < end && filled < count; at++) {
    const opcode = word(at) >> 12;
    const data = word(at) & 0xfff;
    if (opcode === OPCODES.zeros) filled += data;
    else if (opcode === OPCODES.set) high = word(++at) * 4096 + data;
    else if (opcode === OPCODES.raise) high += data;
    else if (opcode === OPCODES.lower) high -= data;
    else if (opcode === OPCODES.highs || opcode === OPCODES.zerosThenHigh) {
      if (data > 0) values.fill(high, opcode === OPCODES.highs ? filled : filled + data - 1, filled + data);
      filled += data;
    } else if (opcode === OPCODES.stepUp || opcode === OPCODES.stepDown) {
      high += opcode === OPCODES.stepUp ? data : -data;
      values[filled++] = high;
    } else throw new Error("has an unknown code");
  }
  return values;
}
