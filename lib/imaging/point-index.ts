import type { Point } from "./transform";

const CELL_PX = 32;

function cellKey(column: number, row: number): number {
  return row * 16384 + column;
}

/** Returns a search for the point nearest to (x, y) within a radius. */
export function indexPoints<P extends Point>(points: P[]): (x: number, y: number, radius: number) => P | undefined {
  const cells = new Map<number, P[]>();
  for (const point of points) {
    const key = cellKey(Math.floor(point.x / CELL_PX), Math.floor(point.y / CELL_PX));
    const cell = cells.get(key);
    if (cell) cell.push(point);
    else cells.set(key, [point]);
  }
  return (x, y, radius) => {
    let nearest: P | undefined;
    let least = radius * radius;
    // A wild trial transform can ask for any position.
    if (!(Math.abs(x) + Math.abs(y) < 1e6)) return undefined;
    for (let row = Math.floor((y - radius) / CELL_PX); row * CELL_PX <= y + radius; row++) {
      for (let column = Math.floor((x - radius) / CELL_PX); column * CELL_PX <= x + radius; column++) {
        const cell = cells.get(cellKey(column, row));
        if (!cell) continue;
        for (const point of cell) {
          const distance = (point.x - x) ** 2 + (point.y - y) ** 2;
          if (distance > least) continue;
          least = distance;
          nearest = point;
        }
      }
    }
    return nearest;
  };
}
