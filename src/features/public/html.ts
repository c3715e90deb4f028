import { ELEMENT_ID } from '../browser/page';

/**
 * Matches the pieces of HTML that matter here: comments, raw-text elements, the end of the head, and other tags, whose
 * attributes may contain anything.
 */
const LANDMARKS =
  /<!--[^]*?-->|<(script|style|title|textarea|noscript|template)(?=[\s>])([^>]*)>[^]*?<\/\1\s*>|<\/head\s*>|<[a-z](?:"[^"]*"|'[^']*'|[^"'<>])*>/gi;
const OUR_ID = new RegExp(String.raw`\sid\s*=\s*(["']?)${ELEMENT_ID}\1(?:\s|$)`, 'i');

export function settingsElement(json: string): string {
  return `<script type="application/json" id="${ELEMENT_ID}">${json}</script>`;
}

/** The page with these settings in place of any that it has. `undefined` if it has no head, body or script. */
export function withSettings(html: string, json: string): string | undefined {
  const landmarks = [...html.matchAll(LANDMARKS)];
  const isScript = ([, tag]: RegExpExecArray): boolean => tag?.toLowerCase() === 'script';
  const existing = landmarks.find((landmark) => isScript(landmark) && OUR_ID.test(landmark[2] ?? ''));
  // The element goes before the first script, which may read it at once.
  const place =
    existing ?? landmarks.find((landmark) => isScript(landmark) || /^<(?:\/head|body)[\s>]/i.test(landmark[0]));
  if (!place) return undefined;
  return html.slice(0, place.index) + settingsElement(json) + html.slice(place.index + (existing?.[0].length ?? 0));
}

/** Matches source code or a script that puts the public settings into a page. */
export const USES_PUBLIC_JSON = /\b(?:publicScript|publicJson|readPublicJson|objenv public)\b/;
