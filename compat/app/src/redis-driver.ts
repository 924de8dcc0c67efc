import type { StorageDriver } from 'ngx-http-cache/storage';
import type { RedisClientType } from 'redis';

/** Redis drops a record this long after its last write, whatever its `ttl`. */
const KEEP_SECONDS = 24 * 60 * 60;

export function redisDriver(redis: RedisClientType): StorageDriver {
  return {
    get: (key: string) => redis.get(key),
    set: (key: string, value: string) => redis.setEx(key, KEEP_SECONDS, value),
    delete: (key: string) => redis.del(key),
    async keys(prefix: string) {
      const MATCH = `${prefix.replace(/[\\*?[\]]/g, '\\$&')}*`;
      const keys: string[] = [];
      for await (const batch of redis.scanIterator({ MATCH, COUNT: 1000 })) keys.push(...batch);
      return keys;
    },
  };
}
