/** The encoding of mitmproxy's files: `LENGTH:PAYLOAD` and a character for the type, with `;` for Unicode text. */
export type Value = null | boolean | number | string | Buffer | Value[] | { [key: string]: Value | undefined };

/** Keys whose value is `undefined` are left out. */
export function encode(value: Value): Buffer {
  if (value === null) return wrap([], '~');
  if (Buffer.isBuffer(value)) return wrap([value], ',');
  if (Array.isArray(value)) return wrap(value.map(encode), ']');
  if (typeof value === 'object') {
    const entries = Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [key, item]));
    return wrap(entries.map(encode), '}');
  }
  const payload = [Buffer.from(String(value))];
  if (typeof value === 'number') return wrap(payload, Number.isInteger(value) ? '#' : '^');
  return wrap(payload, typeof value === 'string' ? ';' : '!');
}

function wrap(parts: Buffer[], type: string): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Buffer.concat([Buffer.from(`${length}:`), ...parts, Buffer.from(type)]);
}

/** The values that follow one another in `bytes`. */
export function* decodeAll(bytes: Buffer): Generator<Value> {
  for (let at = 0; at < bytes.length;) {
    const prefix = /^\d+:/.exec(bytes.toString('latin1', at, at + 13))?.[0];
    if (prefix === undefined) throw new Error('a value does not start with its length');
    const start = at + prefix.length;
    const end = start + parseInt(prefix, 10);
    if (end >= bytes.length) throw new Error('it ends in the middle of a value');
    yield decodePayload(bytes.subarray(start, end), bytes.toString('latin1', end, end + 1));
    at = end + 1;
  }
}

function decodePayload(payload: Buffer, type: string): Value {
  switch (type) {
    case ',':
      // A view would keep the whole file in memory.
      return Buffer.from(payload);
    case ';':
      return payload.toString();
    case '#':
    case '^':
      return Number(payload.toString());
    case '!':
      return payload.toString() === 'true';
    case '~':
      return null;
    case ']':
      return [...decodeAll(payload)];
    case '}':
      return dictionaryOf([...decodeAll(payload)]);
    default:
      throw new Error('a value has an unknown type');
  }
}

function dictionaryOf(items: Value[]): Value {
  const entries: [string, Value | undefined][] = [];
  for (let index = 0; index < items.length; index += 2) {
    const key = items[index];
    if (typeof key === 'string' || Buffer.isBuffer(key)) entries.push([key.toString(), items[index + 1]]);
  }
  return Object.fromEntries(entries);
}
