import { createServer } from 'node:http';
import { createApi } from './api.mjs';

const port = Number(process.env.API_PORT ?? 4300);
const server = createServer(createApi());

server.on('error', (error) => {
  const advice = error.code === 'EADDRINUSE' ? ' Free the port, or set API_PORT to another.' : '';
  console.error(`The API could not start: ${error.message}.${advice}`);
  process.exitCode = 1;
});
server.listen(port, '127.0.0.1', () => {
  console.log(`API listening on http://127.0.0.1:${server.address().port}`);
});
