import { type HttpInterceptorFn, HttpResponse } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, createComponent, input } from '@angular/core';
import { cacheInterceptor, withTabSync } from 'ngx-http-cache';
import { tap } from 'rxjs';
import { type App, createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { createSite, INDEXED_DB } from '../../test/storages';
import { until } from '../../test/time';
import { cachedResource, withOptimisticUpdate } from './public-api';

interface Item {
  id: number;
  title: string;
  tags: string[];
}

let renders = 0;
let version = 0;

@Component({
  selector: 'app-row',
  template: '{{ render() }}<input />',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
class Row {
  readonly item = input.required<Item>();
  /** Development checks each view twice, so the rows are counted and not the calls. */
  #renderedIn = -1;

  render() {
    if (this.#renderedIn !== version) renders++;
    this.#renderedIn = version;
    return this.item().title;
  }
}

@Component({
  imports: [Row],
  template: '@for (item of items.value(); track item.id) { <app-row [item]="item" /> }',
})
class ListById {
  readonly items = cachedResource<Item[]>(() => '/items');
}

@Component({
  imports: [Row],
  template: '@for (item of items.value(); track item) { <app-row [item]="item" /> }',
})
class ListByIdentity {
  readonly items = cachedResource<Item[]>(() => '/items', { refreshOnFocus: true });
}

const item = (id: number, title = `item ${id}`) => ({ id, title, tags: ['a', 'b'] });
const thousand = () => Array.from({ length: 1000 }, (_, id) => item(id));
const CHANGES: ((items: Item[]) => Item[])[] = [
  (items) => items,
  (items) => items.map((each) => (each.id === 500 ? item(500, 'changed') : each)),
  (items) => [item(-1), ...items],
];

async function show<T extends ListById | ListByIdentity>(app: App, type: new () => T) {
  app.backend.respond = (call) => call.request.method === 'GET' && call.reply(thousand());
  const list = createComponent(type, { environmentInjector: app.injector });
  await until(list.instance.items.hasValue);
  list.changeDetectorRef.detectChanges();
  return list;
}

/** How many rows render after each change, which `deliver` brings to the list. */
async function countRenders(
  app: App,
  deliver: (items: Item[], change: (typeof CHANGES)[0]) => unknown,
) {
  const list = await show(app, ListById);
  const counts: number[] = [];
  let items = thousand();
  for (const change of CHANGES) {
    items = structuredClone(change(items));
    await deliver(items, change);
    await settle();
    renders = 0;
    version++;
    list.changeDetectorRef.detectChanges();
    counts.push(renders);
    expect(list.location.nativeElement.textContent).toBe(items.map(({ title }) => title).join(''));
  }
  list.destroy();
  return counts;
}

describe('1,000 OnPush rows render 0, 1 and 1 times after no change, a change and an insert', () => {
  it('by a refresh', async () => {
    const app = createApp();
    const counts = await countRenders(app, (items) => {
      app.backend.respond = (call) => call.reply(items);
      return app.manager.revalidate('/items');
    });
    expect([counts, app.backend.calls.length]).toEqual([[0, 1, 1], 4]);
  });

  it('by set', async () => {
    const app = createApp();
    expect(await countRenders(app, (items) => app.manager.set('/items', items))).toEqual([0, 1, 1]);
  });

  it('by optimistic updates', async () => {
    const app = createApp();
    const counts = await countRenders(app, (_, change) =>
      app.http.post('/change', 1, { context: withOptimisticUpdate('/items', change) }).subscribe(),
    );
    expect(counts).toEqual([0, 1, 1]);
  });

  it('by another tab', async () => {
    const site = createSite(INDEXED_DB, { storage: 'memory' });
    const [here, there] = [1, 2].map(() => site.open({ features: [withTabSync()] }));
    const counts = await countRenders(here, async (items) => {
      const heard = here.events.length;
      await there.manager.set('/items', items);
      await until(() => here.events.slice(heard).some(({ type }) => type === 'hit'));
    });
    expect(counts).toEqual([0, 1, 1]);
  });
});

describe('a refresh that brings the same data', () => {
  it('leaves the focus in a row that is tracked by identity', async () => {
    const app = createApp();
    const list = await show(app, ListByIdentity);
    const host: HTMLElement = document.body.appendChild(list.location.nativeElement);
    const field = host.querySelectorAll('input')[7];
    field.focus();
    // If that has brought the focus to the window, it was a refresh of its own.
    app.backend.calls.length = 0;
    window.dispatchEvent(new Event('focus'));
    list.changeDetectorRef.detectChanges();
    expect([document.activeElement === field, app.backend.calls.length]).toEqual([true, 1]);
    list.destroy();
    host.remove();
  });

  it('leaves the entry out of the reach of interceptors and of the backend', () => {
    const stamp: HttpInterceptorFn = (request, next) =>
      next(request).pipe(
        tap((event) => event instanceof HttpResponse && (event.body as unknown[]).push('seen')),
      );
    const app = createApp({ interceptors: [stamp, cacheInterceptor] });
    const items = mount(app, '/items');
    for (const first of [1, 1, 2]) {
      items.reload();
      const body = [{ first }];
      app.backend.last.reply(body);
      body[0].first = 0;
      expect([items.value(), app.manager.peek('/items')?.body]).toEqual([
        [{ first }, 'seen'],
        [{ first }],
      ]);
    }
  });

  it("undoes what the view's own code changed, and shares nothing with another view", () => {
    const app = createApp();
    app.backend.respond = (call) => call.reply([item(1), item(2)]);
    const [one, two] = [mount<Item[]>(app, '/items'), mount<Item[]>(app, '/items')];
    const [first, second] = one.value()!;
    first.tags.push('mine');
    one.reload();
    expect(one.value()).toEqual([item(1), item(2)]);
    expect(one.value()![1]).toBe(second);
    expect(two.value()![1]).not.toBe(second);
  });
});
