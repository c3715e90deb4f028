import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { objenv } from './environments';

const server = createServer((_request, response) => {
  response.setHeader('content-type', 'application/json');
  response.setHeader('cache-control', `max-age=${objenv.cacheSeconds()}`);
  response.end(
    JSON.stringify({
      timeout: objenv.remoteTimeoutSeconds(),
      bucket: objenv.uploadBucket(),
      mailer: objenv.mailer().constructor.name,
    }),
  );
});

server.listen(objenv.port(), '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
