import { del, set, setMany } from 'idb-keyval';
import { aesGcm } from 'ngx-http-cache/storage';
import { codeOf, Origin } from '../../../test/outbox';
import fixture from './format-1.fixture.json';
import encrypted from './format-1-encrypted.fixture.json';

describe('the record format of the outbox', () => {
  const config = { scope: () => 'user-a' };
  const records = fixture.map(([key, value]): [string, unknown] => [
    key as string,
    Array.isArray(value) ? [value[0], new Uint8Array(value[1] as number[])] : value,
  ]);
  const [, [editKey, edit], , [attachmentKey]] = records as [string, object][];
  let origin: Origin;
  beforeEach(async () => {
    origin = new Origin();
    await origin.raw((store) => setMany(records, store));
  });

  it('opens version 1', async () => {
    const tab = origin.open({ config });
    tab.manager.set('/a', 1, { bucket: 'todos' });
    for (const key of ['/list', '/other']) tab.manager.set(key, 1);
    await tab.outbox.flush();

    const [patch, upload] = origin.applied;
    expect(patch).toEqual(
      jasmine.objectContaining({
        method: 'PATCH',
        urlWithParams: '/todos/1?v=2',
        body: { done: true },
        withCredentials: true,
        timeout: 9000,
      }),
    );
    expect(patch.headers.get('If-Match')).toBe('"7"');
    const file = (upload.body as FormData).get('file') as File;
    expect([file.name, file.type, file.lastModified]).toEqual(['a.txt', 'text/plain', 7]);
    expect(await file.text()).toBe('hi');
    expect(await tab.manager.keys()).toEqual(['/other']);
    expect(tab.outbox.failed()).toEqual([
      {
        id: 'b1d0b7a2-0000-4000-8000-000000000003',
        method: 'POST',
        url: '/notes',
        body: 'Refused',
        createdAt: 1700000000000,
        attempts: 1,
        status: 422,
      },
    ]);
  });

  it('opens version 1, encrypted', async () => {
    const bytes = (base64: string) => Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
    const { key, id, record, attachment } = encrypted;
    const usages: KeyUsage[] = ['encrypt', 'decrypt'];
    const secret = await crypto.subtle.importKey('raw', bytes(key), 'AES-GCM', false, usages);
    await origin.raw(async (store) => {
      await set(`write:${id}`, { ...record, content: bytes(record.content) }, store);
      await set(`attachment:${id}`, bytes(attachment), store);
    });
    await origin.open({ outbox: { encryption: aesGcm({ secret }) } }).outbox.flush();
    expect(await Promise.all(origin.appliedBodies.map((b) => (b as Blob).text()))).toEqual(['hi']);
  });

  const unreadable = {
    'of a later version': { ...edit, format: 2 },
    'that is cut short': { ...edit, content: '{"scope":' },
    'without a request': { ...edit, content: '{"scope":"user-a","invalidates":[]}' },
    'without progress': { ...edit, progress: null },
    'of another kind': null,
  };
  for (const [name, record] of Object.entries(unreadable)) {
    it(`leaves a record ${name} as it is, tells of it once, and sends the others`, async () => {
      await origin.raw((store) => set(editKey, record, store));
      const tab = origin.open({ config });
      await tab.outbox.flush();
      await tab.outbox.flush();
      expect(origin.applied.map(({ url }) => url)).toEqual(['/uploads']);
      expect(tab.errorCodes()).toEqual([465]);
      expect((await origin.records()) as unknown[]).toContain([editKey, record]);
    });
  }

  for (const attachment of [undefined, ['', new Uint8Array(1)]]) {
    it(`fails a write whose file is ${attachment ? 'cut short' : 'missing'}`, async () => {
      await origin.raw((store) => set(attachmentKey, attachment, store));
      const tab = origin.open({ config });
      await tab.outbox.flush();
      expect(tab.results.map((r) => 'error' in r && codeOf(r.error))).toEqual([false, 465]);
    });
  }

  it('keeps new writes behind old ones when the head is lost', async () => {
    await origin.raw((store) => del('head', store));
    await origin.open({ config }).write('new');
    expect(origin.applied.map(({ url }) => url)).toEqual(['/todos/1?v=2', '/uploads', '/todos']);
  });
});
