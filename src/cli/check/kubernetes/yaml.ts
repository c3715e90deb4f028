import { parseAllDocuments } from 'yaml';
import { usageError } from '../../../errors/thrown';

/** The documents in a YAML stream. Helm charts often repeat a key, which Kubernetes lets pass. */
export function parseYaml(text: string, origin: string): unknown[] {
  // Only the place is safe to repeat: the parser's messages quote the input.
  const invalid = (place: string): Error =>
    usageError(`${origin} is not valid YAML${place}. Check that it is whole, and that any template is rendered.`);
  return parseAllDocuments(text, { merge: true, uniqueKeys: false, logLevel: 'error' }).map((document) => {
    const [error] = document.errors;
    if (error) throw invalid(` at line ${error.linePos?.[0].line}`);
    try {
      return document.toJS() as unknown;
    } catch {
      throw invalid(': an alias cannot be followed');
    }
  });
}
