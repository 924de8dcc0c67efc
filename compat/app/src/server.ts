import {
  AngularNodeAppEngine,
  createNodeRequestHandler,
  isMainModule,
  writeResponseToNodeResponse,
} from '@angular/ssr/node';
import express from 'express';
import { join } from 'node:path';
import { createClient } from 'redis';
import { redisDriver } from './redis-driver';

const url = process.env['REDIS_URL'];
const redis = url ? createClient({ url, disableOfflineQueue: true }) : undefined;
const sharedCache = redis && redisDriver(redis);

const app = express();
const angularApp = new AngularNodeAppEngine();
app.use(express.static(join(import.meta.dirname, '../browser'), { index: false, redirect: false }));
app.use((request, response, next) => {
  angularApp
    .handle(request, { sharedCache })
    .then((page) => (page ? writeResponseToNodeResponse(page, response) : next()))
    .catch(next);
});

/** Tells the test its port, and stops listening when the test disconnects. */
async function listen(): Promise<void> {
  redis?.on('error', (error) => console.log(`Redis: ${error}`));
  await redis?.connect();
  const server = app.listen(0, '127.0.0.1', () => process.send?.(server.address()));
  process.on('disconnect', () => {
    server.close();
    server.closeAllConnections();
    redis?.destroy();
  });
}

if (isMainModule(import.meta.url)) void listen();

export const reqHandler = createNodeRequestHandler(app);
