import { formatBytes, formatCount } from './format';

const MAX_CHARACTERS = 50_000;
const MAX_BYTES = 256;
const MAX_VALUE_CHARACTERS = 80;

/** A body as plain text, short enough to render at once. */
export function bodyText(body: unknown): string {
  if (body instanceof Blob) return `Blob, ${formatBytes(body.size)}, ${body.type || 'no type'}`;
  if (body instanceof ArrayBuffer)
    return `ArrayBuffer, ${formatBytes(body.byteLength)}\n${hex(body)}`;

  const text = typeof body === 'string' ? body : json(body);
  const excess = text.length - MAX_CHARACTERS;
  return excess > 0
    ? `${text.slice(0, MAX_CHARACTERS)}\n… and ${formatCount(excess)} more characters`
    : text;
}

/** A part of a body, as one short line. */
export function valueText(value: unknown): string {
  if (value === undefined) return 'missing';
  const text = (typeof value === 'string' ? json(value) : bodyText(value)).replace(/\n\s*/g, ' ');
  return text.length > MAX_VALUE_CHARACTERS ? `${text.slice(0, MAX_VALUE_CHARACTERS)}…` : text;
}

function hex(buffer: ArrayBuffer): string {
  const start = new Uint8Array(buffer.slice(0, MAX_BYTES));
  const digits = Array.from(start, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
  return buffer.byteLength > MAX_BYTES ? `${digits} …` : digits;
}

function json(body: unknown): string {
  try {
    return JSON.stringify(body, readable, 2) ?? 'undefined';
  } catch {
    return 'This body is circular or too deep to show.';
  }
}

/** Stands in for what an inner interceptor may have put there, and JSON has no form for. */
function readable(_name: string, value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  return value instanceof Map || value instanceof Set ? [...value] : value;
}
