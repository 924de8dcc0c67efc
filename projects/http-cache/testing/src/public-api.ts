export { checkStorageDriver } from './check-storage-driver';
export { provideHttpCacheTesting } from './provide-http-cache-testing';
