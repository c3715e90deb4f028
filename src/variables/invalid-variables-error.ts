import { ObjenvError } from '../errors/objenv-error';
import { defineHidden } from '../objects/objects';
import type { IssueKind } from './evaluate';

export interface VariableIssue {
  readonly name: string;
  readonly kind: IssueKind;
  readonly message: string;
}

const HEADINGS: Readonly<Record<IssueKind, string>> = {
  missing: 'Missing',
  invalid: 'Invalid',
  forbidden: 'Forbidden',
};

/** One report of every variable that needs fixing. */
export class InvalidVariablesError extends ObjenvError {
  override name = 'InvalidVariablesError';
  declare readonly issues: readonly VariableIssue[];

  constructor(issues: readonly VariableIssue[], subject = 'The environment', footer?: string) {
    const sections = Object.entries(HEADINGS).map(([kind, heading]) => {
      const entries = issues
        .filter((issue) => issue.kind === kind)
        .map((issue) => `\n  ${issue.message.replaceAll('\n', '\n    ')}`);
      return entries.length ? `\n\n${heading}${entries.join('')}` : '';
    });
    const count = `${issues.length} variable${issues.length === 1 ? '' : 's'}`;
    super(
      'OBJENV_INVALID_VARIABLES',
      `${subject} has ${count} to fix.${sections.join('')}\n${footer ? `\n${footer}\n` : ''}`,
    );
    // Hidden, or Node would print the whole report a second time.
    defineHidden(this, 'issues', issues);
  }
}
