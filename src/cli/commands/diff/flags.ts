import type { SelectionFlags } from '../../app/loading/selection';

export type Format = 'table' | 'markdown' | 'json';

export interface DiffFlags extends SelectionFlags {
  readonly json?: boolean;
  readonly format: Format;
  readonly values?: boolean;
  readonly timeout: number;
  readonly base?: string;
}
