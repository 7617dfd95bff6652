// The names that an archive may hold: those that mean one place inside its folder, on every system.
import { isBarredByWindows } from "../windows";

const LONGEST_NAME_BYTES = 255;
const DEEPEST = 32;

export type NamedEntry = { path: string; isFolder: boolean };

function pathFault(path: string): string | undefined {
  const names = path.split("/");
  if (/^[a-z]:/i.test(path) || names.some((name) => /^[. ]*$/.test(name))) return "is not a path inside the project";
  if (/[\\\p{Cc}]/u.test(path)) return "has a backslash or a control character in its name";
  if (names.length > DEEPEST || names.some((name) => Buffer.byteLength(name) > LONGEST_NAME_BYTES)) {
    return "has too long a path";
  }
  const isBarred = names.some((name) => isBarredByWindows(name));
  return isBarred ? "has a name that Windows does not allow" : undefined;
}

/** What is wrong with the first bad name. Two that are one name on the disks of Windows and macOS are bad anywhere. */
export function namingFault(entries: NamedEntry[]): string | undefined {
  const taken = new Map<string, NamedEntry>();
  for (const { path, isFolder } of entries) {
    const fault = pathFault(path);
    if (fault) return `${JSON.stringify(path.slice(0, 300))} ${fault}`;
    const names = path.split("/");
    for (let depth = 1; depth <= names.length; depth++) {
      const place = { path: names.slice(0, depth).join("/"), isFolder: isFolder || depth < names.length };
      const folded = place.path.normalize("NFC").toLowerCase();
      const rival = taken.get(folded);
      if (!rival) taken.set(folded, place);
      else if (rival.path !== place.path) return `"${place.path}" and "${rival.path}" are one name on some disks`;
      else if (!rival.isFolder || !place.isFolder) return `"${place.path}" is there twice`;
    }
  }
  return undefined;
}
