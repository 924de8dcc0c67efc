import { NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { withStorage } from 'ngx-http-cache';
import { memoryDriver } from 'ngx-http-cache/storage';
import { createApp } from '../../test/app';

describe('a custom driver', () => {
  it('is called outside the Angular zone, where its timers hold up no render', async () => {
    let depth = 0;
    spyOn(TestBed.inject(NgZone), 'runOutsideAngular').and.callFake((work) => {
      depth++;
      try {
        return work();
      } finally {
        depth--;
      }
    });
    const calls = new Set<string>();
    const driver = memoryDriver();
    for (const method of ['get', 'set', 'delete', 'keys']) {
      const original = driver[method];
      driver[method] = (...args) => {
        calls.add(depth ? method : `${method} inside the zone`);
        return original(...args);
      };
    }

    const app = createApp({ features: [withStorage('mine', () => driver)] });
    app.backend.count();
    await app.body('/a');
    await app.manager.clear();
    expect([...calls].sort()).toEqual(['delete', 'get', 'keys', 'set']);
  });
});
