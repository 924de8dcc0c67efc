import { json, sha256 } from '../http.mjs';
import { write } from '../write.mjs';

export const uploadRoutes = {
  'POST /api/uploads': write(({ headers, bytes }) =>
    json({ type: headers['content-type'] ?? null, size: bytes.length, sha256: sha256(bytes) }, 201),
  ),
};
