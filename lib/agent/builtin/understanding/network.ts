// Runs the small networks that training/chat trains: word vectors, one convolution over three words, pooling, two heads.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { z } from "zod";
import { packagePath } from "../../../paths";

export const MOODS = ["request", "complaint", "question", "remark", "negation"] as const;
export type Mood = (typeof MOODS)[number];
/** The meaning of a text that says two different things, and must be cut. */
export const SEVERAL = "several";

/** Both sum to 1. The likeliest meaning is first. */
export type Guess = { meanings: { name: string; chance: number }[]; moods: Record<Mood, number> };

const headerSchema = z.object({
  meanings: z.array(z.string()),
  features: z.array(z.string()),
  /** The modules that training knew. */
  modules: z.array(z.string()),
  /** Words that are common enough in the phrases to be no typos. */
  words: z.array(z.string()),
  /** Each network's vectors, filters and heads, as rows and columns. */
  shapes: z.array(z.tuple([z.number(), z.number()])),
});

/** Bytes, with a scale and a bias for each row. */
type Matrix = { values: Int8Array; scales: Float32Array; biases: Float32Array; columns: number };
type Network = { vectors: Matrix; filters: Matrix; heads: Matrix };
/** A word's vector, and what it gives each filter when it stands before, at and after the filter's middle. */
type Seen = { vector: Float32Array; responses: Float32Array };
export type Model = {
  meanings: string[];
  modules: Set<string>;
  words: Set<string>;
  rows: Map<string, number>;
  networks: Network[];
};

const WINDOW = 3;
const MOST_REMEMBERED = 500;

/** The file is the header's length, the header as JSON, and each matrix: scales, biases and bytes. */
function readModel(): Model {
  const file = gunzipSync(readFileSync(packagePath("data", "chat", "meanings.bin")));
  let at = 4 + file.readUInt32LE(0);
  const header = headerSchema.parse(JSON.parse(file.toString("utf8", 4, at)));
  function take(length: number): ArrayBuffer {
    at += length;
    return new Uint8Array(file.subarray(at - length, at)).buffer;
  }
  const matrices = header.shapes.map(([rows, columns]) => ({
    scales: new Float32Array(take(4 * rows)),
    biases: new Float32Array(take(4 * rows)),
    values: new Int8Array(take(rows * columns)),
    columns,
  }));
  return {
    meanings: header.meanings,
    modules: new Set(header.modules),
    words: new Set(header.words),
    rows: new Map(header.features.map((feature, row) => [feature, row])),
    networks: Array.from({ length: matrices.length / 3 }, (_, index) => {
      const [vectors, filters, heads] = matrices.slice(3 * index);
      return { vectors, filters, heads };
    }),
  };
}

let loaded: Model | undefined;

export function loadModel(): Model {
  loaded ??= readModel();
  return loaded;
}

/** Whether the phrases have the word often enough for it to be no typo. */
export function isKnownWord(word: string): boolean {
  return loadModel().words.has(word.replaceAll("'", ""));
}

function multiply({ values, scales, biases, columns }: Matrix, input: Float32Array): Float32Array {
  const output = new Float32Array(scales.length);
  for (let row = 0, at = 0; row < output.length; row++) {
    let total = 0;
    for (let column = 0; column < columns; column++) total += values[at++] * input[column];
    output[row] = total * scales[row] + biases[row];
  }
  return output;
}

function see({ vectors, filters }: Network, rows: number[]): Seen {
  const vector = new Float32Array(vectors.columns);
  for (const row of rows) {
    const scale = vectors.scales[row] / Math.sqrt(rows.length);
    for (let i = 0; i < vector.length; i++) vector[i] += scale * vectors.values[row * vector.length + i];
  }
  return { vector, responses: multiply(filters, vector) };
}

/** Each filter's strongest response anywhere, then the vectors' sum over the root of their count. */
function pool(words: Seen[]): Float32Array {
  const count = words[0].responses.length / WINDOW;
  const pooled = new Float32Array(count + words[0].vector.length);
  for (const [at, { vector, responses }] of words.entries()) {
    const [before, after] = [words[at - 1]?.responses, words[at + 1]?.responses];
    for (let i = 0; i < count; i++) {
      const response = (before ? before[i] : 0) + responses[count + i] + (after ? after[2 * count + i] : 0);
      if (response > pooled[i]) pooled[i] = response;
    }
    for (let i = 0; i < vector.length; i++) pooled[count + i] += vector[i] / Math.sqrt(words.length);
  }
  return pooled;
}

function softmax(scores: Float32Array): Float32Array {
  const top = Math.max(...scores);
  const weights = scores.map((score) => Math.exp(score - top));
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

/** Cutting a message reads its words many times over. */
const remembered = new Map<string, Seen[]>();

/** The networks' mean opinion. A feature that training never saw is passed over. */
export function guessMeaning(features: string[][]): Guess {
  const { meanings, rows, networks } = loadModel();
  if (remembered.size > MOST_REMEMBERED) remembered.clear();
  const words = features.map((word) => {
    const known = word.flatMap((feature) => rows.get(feature) ?? []);
    const seen = remembered.get(known.join()) ?? networks.map((network) => see(network, known));
    remembered.set(known.join(), seen);
    return seen;
  });
  const opinions = networks.map(({ heads }, index) => {
    const scores = multiply(heads, pool(words.map((seen) => seen[index])));
    return [...softmax(scores.subarray(0, meanings.length)), ...softmax(scores.subarray(meanings.length))];
  });
  const mean = (at: number): number => opinions.reduce((total, opinion) => total + opinion[at], 0) / opinions.length;
  return {
    meanings: meanings.map((name, at) => ({ name, chance: mean(at) })).sort((a, b) => b.chance - a.chance),
    moods: Object.fromEntries(MOODS.map((mood, at) => [mood, mean(meanings.length + at)])) as Guess["moods"],
  };
}
