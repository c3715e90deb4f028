import { fold } from '../../names/fold';
import { candidateParts, hostPart } from './candidates';
import type { Facts } from './detect-facts';
import { missingError } from './missing';
import { indexKey } from '../classes/host-pin';
import { LEVELS, type Entry, type Level, type RegistryIndex } from '../classes/registry';

export function entryFor(index: RegistryIndex, level: Level, parts: readonly string[]): Entry | undefined {
  const name = parts.map(fold).join('');
  return index[level].get(indexKey(name, hostPart(level, parts))) ?? index[level].get(name);
}

export function findEntry(index: RegistryIndex, facts: Facts): Entry | undefined {
  for (const level of LEVELS) {
    // An empty level needs no user or host, which saves asking the system.
    if (!index[level].size) continue;
    for (const parts of candidateParts(level, facts)) {
      const entry = entryFor(index, level, parts);
      if (entry) return entry;
    }
  }
  return undefined;
}

export function chooseEntry(index: RegistryIndex, facts: Facts): Entry {
  const entry = findEntry(index, facts);
  if (!entry) throw missingError(index, facts);
  return entry;
}
