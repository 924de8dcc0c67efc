import { HttpXsrfTokenExtractor } from '@angular/common/http';
import { del, set, setMany } from 'idb-keyval';
import { aesGcm } from 'ngx-http-cache/storage';
import { codeOf, Origin } from '../../../test/outbox';
import { fakeClock, until } from '../../../test/time';
import fixture from './format-1.fixture.json';
import optional from './format-1-optional.fixture.json';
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

describe('the optional members of the record format', () => {
  const config = { scope: () => 'user-a' };
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  it('open, as does a write that was made as its page closed', async () => {
    fakeClock(1_700_000_001_000);
    await origin.raw((store) => setMany(optional.records as [IDBValidKey, unknown][], store));
    const { id, value } = optional.parting;
    localStorage.setItem(`"${origin.database}":parting:${id}`, JSON.stringify(value));
    const setHeaders = { 'X-Tenant': 'b', 'X-Region': 'eu' };
    const tab = origin.open({
      config,
      before: [(request, next) => next(request.clone({ setHeaders }))],
      providers: [{ provide: HttpXsrfTokenExtractor, useValue: { getToken: () => 'token' } }],
    });
    for (const key of ['/list', '/posts/7', '/other']) void tab.manager.set(key, 1);
    await until(() => tab.results.length === 2);

    expect(origin.appliedBodies).toEqual([{ text: 'b' }, { text: 'c' }]);
    const { headers } = origin.applied[0];
    const names = ['X-Tenant', 'X-Region', 'X-XSRF-TOKEN'];
    expect(names.map((name) => headers.get(name))).toEqual(['a', null, 'token']);
    expect(await tab.manager.keys()).toEqual(['/other']);
  });

  describe('beside a tab on the first release, which goes by retryAt alone', () => {
    let key: string;
    let record: { progress: { retryAt: number } };
    beforeEach(async () => {
      fakeClock();
      await origin.queueEarlier({}, ['a']);
      [[key, record]] = (await origin.records()) as [string, typeof record][];
    });

    it('leave the write to newer tabs for three minutes', () => {
      expect(record.progress.retryAt - Date.now()).toBe(180_000);
    });

    it('honour a backoff that it has stored', async () => {
      const progress = { ...record.progress, attempts: 1, retryAt: Date.now() + 5000 };
      await origin.raw((store) => set(key, { ...record, progress }, store));
      const { outbox } = origin.open();
      await until(() => outbox.state() === 'waiting');
      expect(origin.applied).toEqual([]);
    });

    it('count the write as sent before, once it has dropped them', async () => {
      const progress = { failed: false, attempts: 0, retryAt: 0 };
      await origin.raw((store) => set(key, { ...record, progress }, store));
      origin.answerWith(409);
      const { outbox } = origin.open();
      await until(() => outbox.state() === 'waiting');
      expect(outbox.pending()[0].status).toBe(409);
    });
  });
});
