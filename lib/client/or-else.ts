/** For text that may be faulty, as in a file that was edited by hand. The card then says what is wrong with it. */
export function orElse<Value, Fallback>(read: () => Value, fallback: Fallback): Value | Fallback {
  try {
    return read();
  } catch {
    return fallback;
  }
}
