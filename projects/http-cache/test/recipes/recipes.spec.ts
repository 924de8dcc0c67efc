/* eslint-disable @typescript-eslint/ban-ts-comment -- TypeScript does not know the text loader. */
// @ts-nocheck
import driversPage from '../../../../docs/drivers.md' with { loader: 'text' };
import dataPage from '../../../../docs/keeping-data-right.md' with { loader: 'text' };
import storePage from '../../../../docs/store.md' with { loader: 'text' };
import cookie from './cookie-driver' with { loader: 'text' };
import graphQl from './graphql' with { loader: 'text' };
import localForage from './local-forage-driver' with { loader: 'text' };
import preferences from './preferences-driver' with { loader: 'text' };
import serverPush from './server-push' with { loader: 'text' };

describe('the documentation', () => {
  it('shows the very drivers that are tested', () => {
    expect(driversPage).toContain(localForage);
    expect(driversPage).toContain(preferences);
    expect(storePage).toContain(cookie);
    expect(cookie).toContain('export function cookieDriver');
  });

  it('shows the very recipes that are tested', () => {
    expect(dataPage).toContain(serverPush);
    expect(dataPage).toContain(graphQl);
  });
});
