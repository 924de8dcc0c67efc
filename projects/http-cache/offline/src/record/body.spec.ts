import { HttpParams, HttpRequest } from '@angular/common/http';
import { aesGcm } from 'ngx-http-cache/storage';
import { answered, Origin } from '../../../test/outbox';

const BYTES = Uint8Array.from({ length: 256 }, (_, index) => index);

function form() {
  const data = new FormData();
  data.append('title', 'Ünïcode\n');
  data.append('file', new File([BYTES], 'a.bin', { type: 'image/png', lastModified: 7 }));
  data.append('file', new File([], 'empty.txt'));
  data.append('title', '');
  data.append('last', new File(['end'], 'end.txt'));
  return data;
}

const BODIES: Record<string, () => unknown> = {
  'no body': () => null,
  JSON: () => ({ text: '日本語 \ud800', list: [0, null], at: new Date(0), ['__proto__']: 1 }),
  'a number': () => 0,
  'a boolean': () => false,
  'a date': () => new Date(0),
  text: () => '{ not: JSON\n',
  'empty text': () => '',
  HttpParams: () => new HttpParams({ fromObject: { a: ['1 2', '+'] } }),
  URLSearchParams: () => new URLSearchParams('a=1+2&a=%26'),
  'a Blob': () => new Blob([BYTES], { type: 'image/png' }),
  'a File': () => new File([BYTES], 'a.bin', { lastModified: 7 }),
  'an ArrayBuffer': () => BYTES.slice().buffer,
  'an empty ArrayBuffer': () => new ArrayBuffer(0),
  FormData: form,
};

/** All that a backend would take from a request's body. */
async function onTheWire(request: HttpRequest<unknown>) {
  const type = request.headers.get('Content-Type') ?? request.detectContentTypeHeader();
  return [type, await contentOf(request.serializeBody())];
}

async function contentOf(value: unknown): Promise<unknown> {
  if (value instanceof FormData) return Promise.all([...value].flat().map(contentOf));
  if (value instanceof URLSearchParams) return ['params', `${value}`];
  if (value instanceof ArrayBuffer) return [...new Uint8Array(value)];
  if (!(value instanceof Blob)) return value;
  const { type, name } = value as File;
  return [type, name, await contentOf(await value.arrayBuffer())];
}

describe('the body of a queued write', () => {
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    origin.goOffline();
  });

  for (const encryption of [undefined, aesGcm({ secret: 's', iterations: 1 })]) {
    for (const [name, body] of Object.entries(BODIES)) {
      it(`is the same after a reload: ${name}${encryption ? ', encrypted' : ''}`, async () => {
        const tab = origin.open({ outbox: { encryption } });
        expect((await tab.write(body())).sources).toEqual(['queued']);
        tab.destroy();
        origin.goOnline();
        await origin.open({ outbox: { encryption } }).outbox.flush();

        const expected = await onTheWire(new HttpRequest('POST', '/', body()));
        const attempts = origin.backend.calls.map(({ request }) => onTheWire(request));
        expect(await Promise.all(attempts)).toEqual([expected, expected]);
        expect(await origin.records()).toEqual([]);
      });
    }
  }

  it('is what it was at the call, whatever is done to it later', async () => {
    origin.goOnline();
    const tab = origin.open();
    const [json, data, bytes] = [{ n: 1 }, form(), BYTES.slice()];
    const callers = [json, data, bytes.buffer].map((body) => tab.start(body));
    json.n = 2;
    data.delete('file');
    bytes.fill(0);
    await Promise.all(callers.map(answered));
    expect(await Promise.all(origin.appliedBodies.map(contentOf))).toEqual(
      await Promise.all([{ n: 1 }, form(), BYTES.buffer].map(contentOf)),
    );
  });

  it('is an error for its caller alone if it cannot be serialized', async () => {
    const tab = origin.open();
    expect((await tab.write({ n: 1n })).error).toBeInstanceOf(TypeError);
    expect((await tab.write('a')).sources).toEqual(['queued']);
  });
});
