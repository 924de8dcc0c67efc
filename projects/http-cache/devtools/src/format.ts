import type { ɵcore as core } from 'ngx-http-cache';

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${Math.round(bytes)} B`;
  return bytes < 999_950 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** In the largest unit of which there are at least two, or in seconds. */
export function formatDuration(milliseconds: number): string {
  const seconds = Math.max(Math.ceil(milliseconds / 1000), 0);
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172_800
    ? `${Math.floor(seconds / 3600)} h`
    : `${Math.floor(seconds / 86_400)} d`;
}

export function formatTimeLeft(
  { storedAt, ttl, readAt, idle, outdated }: core.EntrySummary,
  now: number,
): string {
  if (outdated) return 'outdated';
  const left = Math.min(storedAt + ttl, readAt + idle) - now;
  if (left <= 0 || storedAt > now) return 'stale';
  return left === Infinity ? 'no limit' : formatDuration(left);
}

export function bucketNames({ buckets }: core.Address): string[] {
  return buckets.map((bucket) => (typeof bucket === 'string' ? bucket : '(anonymous)'));
}

export function formatError(error: unknown): string {
  const { message } = Object(error) as { message?: unknown };
  if (typeof message === 'string') return message;
  return error && typeof error === 'object' ? 'An error without a message' : String(error);
}
