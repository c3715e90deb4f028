import type { Resolution } from '../../core/plan/resolution';
import { unreadFileHint, unreadFiles, unreadLine } from '../../core/reporting/unread-files';
import type { VariableResult } from '../../core/variables/evaluate';
import type { ClassResolution } from './plan-app';

function hasNoSource({ resolved, spec, status }: VariableResult): boolean {
  return !resolved && !spec.role && status !== 'inactive';
}

/** A sentence for each .env file that is not read, and that has values which nothing else gives. */
export function unreadLines(resolution: Resolution): string[] {
  const names = resolution.results.filter(hasNoSource).map(({ name }) => name);
  return unreadFiles(
    resolution.plan,
    names.filter((name) => unreadLine(name, resolution)),
  ).flatMap(({ file, reason }) => {
    const there = names.filter((name) => unreadLine(name, resolution)?.file === file);
    return there.length
      ? [`${file.origin} has ${there.join(', ')}, but is not read, since ${reason.replaceAll('\n', ' ')}`]
      : [];
  });
}

/** A variable that does without a value of a farther file. To pass over a shared file is what isolation is for. */
export function unreadFile(result: VariableResult, resolution: ClassResolution): string | undefined {
  const { name, status } = result;
  const line = hasNoSource(result) && (status === 'unset' || status === 'default') && unreadLine(name, resolution);
  return line && !line.isForDevelopment ? `${name} ${unreadFileHint(name, resolution)}` : undefined;
}
