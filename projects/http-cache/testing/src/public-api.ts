export { checkStorageDriver } from './check-storage-driver';
