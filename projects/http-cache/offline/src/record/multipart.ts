/**
 * A form as `multipart/form-data`, encoded as the HTML standard tells browsers to. They pick a new
 * boundary each time, which a server that compares the payloads of one key takes for another request.
 *
 * @param boundary In lower case, as the type of a Blob is.
 */
export function toMultipart(form: FormData, boundary: string): Blob {
  const parts = [...form].flatMap(([name, value]): BlobPart[] => {
    const start = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(withCrLf(name))}`;
    if (typeof value === 'string') return [`${start}\r\n\r\n${withCrLf(value)}\r\n`];
    const type = value.type || 'application/octet-stream';
    return [
      `${start}; filename=${quote(value.name)}\r\nContent-Type: ${type}\r\n\r\n`,
      value,
      '\r\n',
    ];
  });
  return new Blob([...parts, `--${boundary}--\r\n`], {
    type: `multipart/form-data; boundary=${boundary}`,
  });
}

/**
 * The same for all attempts under a random key. Any other key may be known to whoever wrote the
 * form's content, who could then add fields of their own, so the id of the write stands in for it.
 */
export function boundaryOf(id: string, idempotencyKey: string | null): string {
  const uuid = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/.exec(idempotencyKey?.toLowerCase() ?? '');
  return `----${uuid?.[0] ?? id}`;
}

function withCrLf(text: string): string {
  return text.replace(/\r\n?|\n/g, '\r\n');
}

function quote(text: string): string {
  return `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
}
