import { isText } from '../objects/objects';

export function hasPrivateKey(text: unknown): boolean {
  return isText(text) && text.includes('PRIVATE KEY-----');
}
