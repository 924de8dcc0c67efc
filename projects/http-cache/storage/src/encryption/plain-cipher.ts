import { fromBase64, isBytes, toBase64 } from './bytes';
import type { Cipher } from './encryption';
import { damagedRecord } from './errors';

/** Stands in for a cipher where nothing is encrypted. It is synchronous, also in throwing. */
export const PLAIN: Cipher = {
  id: '',
  pack(_, { text, bytes }, structured) {
    if (!bytes) return text;
    // A copy, since cloning a view would store the whole buffer behind it.
    return structured ? [text, bytes.slice()] : `${text}\n${toBase64(bytes)}`;
  },
  // Damage to the text shows when it is parsed.
  unpack(_, value) {
    if (typeof value === 'string') {
      const end = value.indexOf('\n');
      if (end < 0) return { text: value };
      return { text: value.slice(0, end), bytes: fromBase64(value.slice(end + 1)) };
    }
    if (Array.isArray(value) && value.length === 2) {
      const [text, bytes] = value as unknown[];
      if (typeof text === 'string' && isBytes(bytes)) return { text, bytes };
    }
    throw damagedRecord();
  },
};
