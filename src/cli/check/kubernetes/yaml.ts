import { isScalar, parseAllDocuments, visit, type Document } from 'yaml';

/** Kubernetes reads YAML 1.1, where these are no text. The rest of a document is safer read as 1.2. */
function readValuesAsKubernetesDoes(document: Document): void {
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || key.value !== 'value' || !isScalar(value) || value.type !== 'PLAIN') return;
      const text = String(value.source);
      if (/^(?:y|yes|on|n|no|off)$/i.test(text)) value.value = /^(?:y|yes|on)$/i.test(text);
      if (/^\d+(?:_\d+)+$/.test(text)) value.value = Number(text.replaceAll('_', ''));
    },
  });
}
import { usageError } from '../../../errors/thrown';

/** The documents in a YAML stream. Helm charts often repeat a key, which Kubernetes lets pass. */
export function parseYaml(text: string, origin: string): unknown[] {
  // Only the place is safe to repeat: the parser's messages quote the input.
  const invalid = (place: string): Error =>
    usageError(`${origin} is not valid YAML${place}. Check that it is whole, and that any template is rendered.`);
  return parseAllDocuments(text, { merge: true, uniqueKeys: false, logLevel: 'error' }).map((document) => {
    const [error] = document.errors;
    if (error) throw invalid(` at line ${error.linePos?.[0].line}`);
    readValuesAsKubernetesDoes(document);
    try {
      return document.toJS() as unknown;
    } catch {
      throw invalid(': an alias cannot be followed');
    }
  });
}
