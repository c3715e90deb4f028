const { once } = require('node:events');
const { createServer } = require('node:http');
const { text } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');

/** Every failure echoes this, as a careless server would echo a value or a token. */
const ECHO = 'hunter2';

/**
 * A server on loopback. `answer({ url, headers, body })` gives `[status, json, headers]`, `['reset']`, or nothing to hang.
 * `delay` is added to each request, in milliseconds.
 */
async function serve(answer, delay = 0) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const asked = { url: request.url, headers: request.headers, body: await text(request), at: performance.now() };
    requests.push(asked);
    await sleep(delay);
    const [status, json, headers] = answer(asked) ?? [];
    if (!status) return;
    if (status === 'reset') return request.socket.resetAndDestroy();
    response.writeHead(status, { 'content-type': 'application/json', ...headers });
    response.end(typeof json === 'string' ? json : JSON.stringify(json));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** A function that is true the first time it is given a key. */
function firstTimes() {
  const seen = new Set();
  return (key) => !seen.has(key) && Boolean(seen.add(key));
}

module.exports = { ECHO, firstTimes, serve };
