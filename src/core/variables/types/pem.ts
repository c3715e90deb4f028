import { refuse, type VariableType } from '../spec';

const BLOCK = /\s*-----BEGIN ([A-Z\d ]+)-----([^]*?)-----END \1-----\s*/y;
/** An encrypted key in OpenSSL's older format starts with these. */
const HEADERS = /^\s*(Proc-Type: \S+)\s+(DEK-Info: \S+)/;
const LINE_LENGTH = 64;

function rewrap(label: string, body: string): string | undefined {
  const [withHeaders = '', ...headers] = HEADERS.exec(body) ?? [];
  const base64 = body.slice(withHeaders.length).replace(/\s+/g, '');
  if (!/^[A-Za-z\d+/]+={0,2}$/.test(base64) || base64.length % 4) return undefined;
  const lines = base64.match(new RegExp(`.{1,${LINE_LENGTH}}`, 'g')) ?? [];
  const gap = headers.length ? [''] : [];
  return [`-----BEGIN ${label}-----`, ...headers, ...gap, ...lines, `-----END ${label}-----`, ''].join('\n');
}

export const pem: VariableType<string> = {
  expected: 'a key or certificate in PEM format',
  isText: true,
  parse(written) {
    // Base64 has no backslash, so each must be what is left of a line end.
    const text = written.replace(/(?<!\\)\\+[nr]/g, '\n');
    if (!text.startsWith('-----BEGIN ')) return refuse('It must start with a -----BEGIN line.');
    let blocks = '';
    for (let position = 0; position < text.length; position = BLOCK.lastIndex) {
      BLOCK.lastIndex = position;
      const [, label, body = ''] = BLOCK.exec(text) ?? [];
      if (!label)
        return refuse('It is cut off, or has text outside its blocks. Put a value of several lines in quotes.');
      const block = rewrap(label, body);
      if (!block) return refuse('The Base64 in it is damaged. Copy it again.');
      blocks += block;
    }
    return blocks;
  },
};
