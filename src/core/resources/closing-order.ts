import { sharesClient, type Build } from './builds';

/** The last listed comes first, but each build waits for those that called its resource. */
function* closingOrder(open: readonly Build[]): Generator<Build> {
  const left = [...open].reverse().sort((a, b) => b.resource.position - a.resource.position);
  while (left.length) {
    const free = left.findIndex(({ resource }) => !left.some(({ uses }) => uses.has(resource)));
    // Builds from before and after a rotation may have called each other.
    yield* left.splice(Math.max(free, 0), 1);
  }
}

/** The open build whose turn it is. A client that several of them hold stays open until the turn of the last. */
export function nextToClose(open: readonly Build[]): Build | undefined {
  const waiting = new Set(open);
  for (const build of closingOrder(open)) {
    waiting.delete(build);
    if (![...waiting].some((other) => sharesClient(build, other))) return build;
  }
  return undefined;
}
