/** The encoding of mitmproxy's files: `LENGTH:PAYLOAD` and a character for the type, with `;` for Unicode text. */
export type Value = null | boolean | number | string | Buffer | Value[] | { [key: string]: Value | undefined };

const [ZERO, COLON] = [0x30, 0x3a];

/** Keys whose value is `undefined` are left out. */
export function encode(value: Value): Buffer {
  return Buffer.from(toLatin1(value), 'latin1');
}

// A record has hundreds of tiny values, and strings join far faster than buffers.
function toLatin1(value: Value): string {
  if (value === null) return wrap('', '~');
  if (typeof value === 'boolean') return wrap(String(value), '!');
  if (typeof value === 'number') return wrap(String(value), Number.isInteger(value) ? '#' : '^');
  if (typeof value === 'string')
    return wrap(/^[ -~]*$/.test(value) ? value : Buffer.from(value).toString('latin1'), ';');
  if (Buffer.isBuffer(value)) return wrap(value.toString('latin1'), ',');
  if (Array.isArray(value)) return wrap(value.map(toLatin1).join(''), ']');
  const pairs = Object.entries(value).map(([key, item]) => (item === undefined ? '' : toLatin1(key) + toLatin1(item)));
  return wrap(pairs.join(''), '}');
}

function wrap(payload: string, type: string): string {
  return `${payload.length}:${payload}${type}`;
}

/** How many bytes the first value takes. If its length prefix is incomplete, the result exceeds `bytes.length`. */
export function sizeOfValue(bytes: Buffer): number {
  const [start, digits, colon] = /^(\d{0,12})(:|$)/.exec(bytes.toString('latin1', 0, 13)) ?? [];
  if (start === undefined) throw new Error('a value does not start with its length');
  return start.length + (colon ? Number(digits) : 0) + 1;
}

/** The values that follow one another in a range of `bytes`. */
export function decodeAll(bytes: Buffer, from = 0, to = bytes.length): Value[] {
  const values: Value[] = [];
  for (let at = from; at < to;) {
    let length = 0;
    for (; at < to && bytes[at] !== COLON; at++) {
      const digit = (bytes[at] ?? 0) - ZERO;
      if (digit < 0 || digit > 9) throw new Error('a value does not start with its length');
      length = length * 10 + digit;
    }
    const end = at + 1 + length;
    if (end >= to) throw new Error('it ends in the middle of a value');
    values.push(decodePayload(bytes, at + 1, end));
    at = end + 1;
  }
  return values;
}

function decodePayload(bytes: Buffer, from: number, to: number): Value {
  switch (String.fromCharCode(bytes[to] ?? 0)) {
    case ',':
      // The bytes are copied, since a view would keep the whole file in memory.
      return Buffer.from(bytes.subarray(from, to));
    case ';':
      return bytes.toString('utf8', from, to);
    case '#':
    case '^':
      return Number(bytes.toString('latin1', from, to));
    case '!':
      return bytes.toString('latin1', from, to) === 'true';
    case '~':
      return null;
    case ']':
      return decodeAll(bytes, from, to);
    case '}':
      return dictionaryOf(decodeAll(bytes, from, to));
    default:
      throw new Error('a value has an unknown type');
  }
}

function dictionaryOf(items: Value[]): Value {
  const dictionary = Object.create(null) as Record<string, Value | undefined>;
  for (let index = 0; index < items.length; index += 2) {
    const key = items[index];
    if (typeof key === 'string' || Buffer.isBuffer(key)) dictionary[key.toString()] = items[index + 1];
  }
  return dictionary;
}
