import type { StorageDriver } from 'ngx-http-cache/storage';
import type { RedisClientType } from 'redis';

/** Redis drops a record this long after its last write, whatever its `ttl`. */
const KEEP_SECONDS = 24 * 60 * 60;

export function redisDriver(redis: RedisClientType): StorageDriver {
  // The client would refuse too, but in a way that zone.js logs as an unhandled rejection.
  const ready = (): RedisClientType => {
    if (!redis.isReady) throw new Error('Redis is offline.');
    return redis;
  };
  return {
    get: (key: string) => ready().get(key),
    set: (key: string, value: string) => ready().setEx(key, KEEP_SECONDS, value),
    delete: (key: string) => ready().del(key),
    async keys(prefix: string) {
      const MATCH = `${prefix.replace(/[\\*?[\]]/g, '\\$&')}*`;
      const keys: string[] = [];
      for await (const batch of ready().scanIterator({ MATCH, COUNT: 1000 })) keys.push(...batch);
      return keys;
    },
  };
}
