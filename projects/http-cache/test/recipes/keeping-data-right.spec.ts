import { withRevalidation } from 'ngx-http-cache';
import { createApp } from '../app';
import { FakeBackend } from '../backend';
import { fill } from '../fates';
import { graphQl } from './graphql';
import { serverPush } from './server-push';

describe('the recipe for server push', () => {
  function listening() {
    const source = jasmine.createSpyObj('EventSource', ['close']);
    spyOn(window, 'EventSource').and.returnValue(source);
    const app = createApp({ providers: [serverPush] });
    return { ...app, source, fates: fill(app, ['/api/posts?page=1', '/api/me']) };
  }

  it('outdates what a message names', () => {
    const { source, fates } = listening();
    source.onmessage({ data: '/api/posts' });
    expect(fates()).toEqual({ outdated: ['/api/posts?page=1'], deleted: [] });
  });

  it('outdates everything when it connects, and closes with the app', () => {
    const { source, fates, destroy } = listening();
    source.onopen();
    expect(fates()).toEqual({ outdated: ['/api/posts?page=1', '/api/me'], deleted: [] });
    destroy();
    expect(source.close).toHaveBeenCalled();
  });
});

describe('the recipe for GraphQL', () => {
  function client() {
    const { http, backend } = createApp({
      config: { rules: [graphQl] },
      features: [withRevalidation()],
      backend: new FakeBackend().count(),
    });
    const send = (query: string) => {
      let answer;
      http.post('/graphql', { query }).subscribe((body) => (answer = body));
      return answer;
    };
    return { send, backend };
  }

  it('caches queries until a mutation, and sends every mutation', () => {
    const { send } = client();
    const [posts, like] = ['{ posts { likes } }', 'mutation { like(id: 1) }'];
    expect([posts, posts, like, like, posts, posts].map(send)).toEqual([1, 1, 2, 3, 4, 4]);
  });

  it('delivers errors, and does not cache them', () => {
    const { send, backend } = client();
    backend.respond = (call) => call.reply({ errors: [backend.calls.length] });
    expect([send('{ me }'), send('{ me }')]).toEqual([{ errors: [1] }, { errors: [2] }]);
  });
});
