// Follows the plan stream. EventSource would not do: it cannot send a header, gives up on
// a proxy's error page, and does not notice a connection that has merely gone silent.

import { openPlanStream } from "./api.js";

// The daemon sends a heartbeat every two seconds.
const LONGEST_SILENCE_MS = 7_000;
const RETRY_MS = 1_000;

/**
 * Calls `handlers.plan` and `handlers.heartbeat` with each such event, and `handlers.lost` with a reason.
 * It ends only when the daemon wants a token that it was not given.
 */
export async function followStream(handlers) {
  for (;;) {
    const { message, needsToken } = await listen(handlers);
    if (needsToken) return;
    handlers.lost(message);
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
}

/** Returns why the connection ended. */
async function listen(handlers) {
  const connection = new AbortController();
  let watchdog;
  const heard = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => connection.abort(), LONGEST_SILENCE_MS);
  };
  try {
    heard();
    for await (const { event, data } of events(await openPlanStream(connection.signal), heard)) {
      handlers[event]?.(JSON.parse(data));
    }
    return new Error("the daemon closed the connection");
  } catch (error) {
    return connection.signal.aborted ? new Error("the daemon has gone silent") : error;
  } finally {
    clearTimeout(watchdog);
    connection.abort();
  }
}

async function* events(body, heard) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    heard();
    const messages = (unfinished + chunk.value).split("\n\n");
    unfinished = messages.pop();
    yield* messages.map(fieldsOf);
  }
}

function fieldsOf(message) {
  const field = (line) => [line.slice(0, line.indexOf(":")), line.slice(line.indexOf(":") + 1).trimStart()];
  return Object.fromEntries(message.split("\n").map(field));
}
