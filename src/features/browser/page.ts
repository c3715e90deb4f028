export const ELEMENT_ID = 'objenv';

/** What an environment's `publicSettings()` returns. */
export type PublicSettings<Instance> = Instance extends { publicSettings(): infer Settings }
  ? Readonly<Settings>
  : unknown;

interface Page {
  getElementById(id: string): { readonly textContent: string } | null;
}

export function currentPage(): Page | undefined {
  return (globalThis as { document?: Page }).document;
}

/** Parses JSON, and freezes the result at every depth. */
export function parseFrozen(json: string): unknown {
  return JSON.parse(json, (_key, value: unknown) => Object.freeze(value));
}
