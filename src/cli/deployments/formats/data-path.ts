// `FILE#a.b`: the map, or the list of names and values, at that path of a file.
import { didYouMean } from '../../../core/base/names';
import { isObject, isString } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import { objectSource } from '../../../core/sources/source';
import { isScalar, scalarText } from './documents';
import { nothingUnseen, type Layer } from './layer';

const NAME_FIELDS = ['name', 'Name', 'key', 'variable'];
const VALUE_FIELDS = ['value', 'Value'];
/** How Kubernetes, ECS, Render, App Hosting and Container Apps say that a value comes from somewhere else. */
const REFERENCE_FIELD =
  /^(?:[vV]alueFrom|valueSource|(?:secret|configMap)(?:Key)?Ref|fieldRef|secret|sync|generateValue|from(?:Database|Service))$/;

type Found = { readonly value: unknown } | { readonly missing: string; readonly near: string; readonly depth: number };

/** A key may have dots of its own, so the longest that fits is taken. */
function valueAt(value: unknown, parts: readonly string[], depth = 0): Found {
  if (!parts.length) return { value };
  const holder = (isScalar(value) ? {} : value) as Record<string, unknown>;
  for (let length = parts.length; length > 0; length--) {
    const key = parts.slice(0, length).join('.');
    if (Object.hasOwn(holder, key)) return valueAt(holder[key], parts.slice(length), depth + 1);
  }
  return { missing: parts[0]!, near: didYouMean(parts[0]!, Object.keys(holder)), depth };
}

function select(documents: readonly unknown[], path: string, file: string): unknown {
  const results = documents.map((document) => valueAt(document, path.split('.')));
  const [found, second] = results.filter((result) => 'value' in result);
  if (second) throw usageError(`Several documents of ${file} have ${path}. Pass a command that prints one of them.`);
  if (found) return found.value;
  const [deepest] = results.filter((result) => 'missing' in result).sort((a, b) => b.depth - a.depth);
  throw usageError(
    `${file} has no ${path}, since ${deepest?.missing ?? path} is not there.${deepest?.near || ' Check the path.'}`,
  );
}

/** An item of a list is `NAME=value`, or an object with a name. */
function entryOf(item: unknown, index: number, origin: string): [string, unknown] {
  const [, name, value] = (isString(item) && /^([\w.-]+)=([^]*)$/.exec(item)) || [];
  if (name) return [name, value];
  const field = isObject(item) && NAME_FIELDS.find((key) => isString(item[key]));
  if (!field) throw usageError(`${origin}: item ${index + 1} is neither NAME=value nor an object with a name.`);
  const { [field]: own, ...rest } = item;
  return [own as string, Object.keys(rest).length ? rest : ''];
}

/** A null takes a name away, as it does in a chart's values. */
export function pathLayer(documents: readonly unknown[], path: string, file: string): Layer {
  const origin = `${file}#${path}`;
  const found = select(documents, path, file) ?? {};
  if (isScalar(found)) throw usageError(`${origin} is one value. Name the map or the list that holds the variables.`);
  const entries = Array.isArray(found)
    ? found.map((item, index) => entryOf(item, index, origin))
    : Object.entries(found);
  const [values, unseen, unset] = [new Map<string, string>(), nothingUnseen(), [] as string[]];
  for (const [name, given] of entries) {
    const fields = isScalar(given) ? [] : Object.keys(given as object);
    const valueField = VALUE_FIELDS.find((field) => fields.includes(field));
    const value = valueField ? ((given as Record<string, unknown>)[valueField] ?? '') : given;
    if (value === null) unset.push(name);
    else if (isScalar(value)) values.set(name, scalarText(value, name, origin));
    else if (fields.some((field) => REFERENCE_FIELD.test(field)))
      unseen.names.set(name, { reason: `${origin} refers to its value`, reference: given });
    else
      throw usageError(
        `${origin}: ${name} holds neither a value nor a reference to one. Check the path, and the spelling of "value".`,
      );
  }
  return {
    source: objectSource(Object.fromEntries(values), origin),
    unseen,
    unset,
    ...(Array.isArray(found) && /\.ya?ml$/.test(file) && { listPath: path }),
  };
}
