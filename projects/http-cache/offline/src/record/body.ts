import { HttpParams, type HttpRequest } from '@angular/common/http';
import { ɵcore as core } from 'ngx-http-cache';
import { toMultipart } from './multipart';

export type Bytes = Uint8Array<ArrayBuffer>;

/** The longest boundary that RFC 2046 allows. */
const MAX_BOUNDARY = 70;

/** A run of the attachment. It is a File if it has a name. */
interface StoredBlob {
  readonly size: number;
  readonly type: string;
  readonly name?: string;
  readonly lastModified?: number;
}

/** A body as JSON. Binary content lies in an attachment, in the order in which it is named here. */
export type StoredBody =
  | { readonly kind: 'none' | 'buffer' }
  | { readonly kind: 'json' | 'text' | 'params'; readonly text: string }
  | { readonly kind: 'blob'; readonly blob: StoredBlob }
  | { readonly kind: 'form'; readonly fields: readonly (readonly [string, string | StoredBlob])[] };

/** The body as it is now: what the caller does to it afterwards has no effect. */
export function snapshotBody(request: HttpRequest<unknown>): {
  body: StoredBody;
  attachment?: Blob;
} {
  const sent = request.serializeBody();
  if (sent === null) return { body: { kind: 'none' } };
  if (typeof sent === 'string') {
    // An object that serializes to a JSON string, as a Date does, would lose its quotes if parsed.
    const isJson =
      typeof request.body !== 'string' &&
      !(request.body instanceof HttpParams) &&
      /^[{[]/.test(sent);
    return { body: { kind: isJson ? 'json' : 'text', text: sent } };
  }
  if (sent instanceof URLSearchParams) return { body: { kind: 'params', text: `${sent}` } };
  if (sent instanceof Blob)
    return { body: { kind: 'blob', blob: describe(sent) }, attachment: sent };
  if (sent instanceof FormData) {
    const entries = [...sent];
    const fields = entries.map(
      ([name, value]) => [name, typeof value === 'string' ? value : describe(value)] as const,
    );
    const files = entries.flatMap(([, value]) => (typeof value === 'string' ? [] : [value]));
    return { body: { kind: 'form', fields }, attachment: new Blob(files) };
  }
  return { body: { kind: 'buffer' }, attachment: new Blob([sent]) };
}

export function hasAttachment({ kind }: StoredBody): boolean {
  return kind === 'buffer' || kind === 'blob' || kind === 'form';
}

/** A new body that goes over the wire as the original would have. */
export function restoreBody(body: StoredBody, attachment: Bytes = new Uint8Array()): unknown {
  let offset = 0;
  const nextBlob = ({ size, name, ...options }: StoredBlob): Blob => {
    const parts = [attachment.subarray(offset, (offset += size))];
    if (parts[0].length !== size) throw new RangeError('The attachment is cut short.');
    return name === undefined ? new Blob(parts, options) : new File(parts, name, options);
  };

  switch (body.kind) {
    case 'none':
      return null;
    case 'json':
      return JSON.parse(body.text);
    case 'text':
      return body.text;
    case 'params':
      return new URLSearchParams(body.text);
    case 'buffer':
      return attachment.slice().buffer;
    case 'blob':
      return nextBlob(body.blob);
    case 'form':
      return toForm(
        body.fields.map(([name, value]) => [
          name,
          typeof value === 'string' ? value : nextBlob(value),
        ]),
      );
  }
}

/** The bytes of a body on the wire; for a form, at most. */
export function sizeOf(request: HttpRequest<unknown>): number {
  const sent = request.serializeBody() ?? '';
  if (sent instanceof FormData) return toMultipart(sent, '-'.repeat(MAX_BOUNDARY)).size;
  if (sent instanceof Blob) return sent.size;
  return (sent instanceof ArrayBuffer ? sent : new TextEncoder().encode(`${sent}`)).byteLength;
}

/** A body that an interceptor can change in place without changing this one. */
export function duplicateBody(body: unknown): unknown {
  if (body instanceof FormData) return toForm(body);
  return body instanceof URLSearchParams ? new URLSearchParams(body) : core.copyBody(body);
}

function describe(blob: Blob): StoredBlob {
  const { size, type, name, lastModified } = blob as Blob & Partial<File>;
  return { size, type, name, lastModified };
}

function toForm(fields: Iterable<readonly [string, string | Blob]>): FormData {
  const form = new FormData();
  for (const [name, value] of fields) form.append(name, value);
  return form;
}
