export { HttpCacheDevtools } from './devtools';
