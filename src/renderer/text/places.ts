import { group } from 'd3-array';

/** For each file that shares its name, the least of its folder's path that tells it from the rest. */
export function placesOf(
  files: readonly { name: string; folder: string }[],
): (string | undefined)[] {
  const places = new Map<object, string>();
  for (const namesakes of group(files, ({ name }) => name).values()) {
    const paths = namesakes.map(({ folder }) => folder.split(/[/\\]/));
    if (new Set(namesakes.map(({ folder }) => folder)).size < 2) continue;
    const isShared = (at: number): boolean =>
      paths.every((path) => at < path.length - 1 && path[at] === paths[0][at]);
    let shared = 0;
    while (isShared(shared)) shared++;
    namesakes.forEach((file, index) => places.set(file, paths[index].slice(shared).join('/')));
  }
  return files.map((file) => places.get(file));
}
