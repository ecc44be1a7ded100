// The token that the user gave. It is kept for this tab alone, and the browser never sends it by itself.

const KEY = "psvplan-token";
let given = null;

export function currentToken() {
  return given ?? inStorage((storage) => storage.getItem(KEY));
}

export function keepToken(token) {
  given = token;
  inStorage((storage) => storage.setItem(KEY, token));
}

export function forgetToken() {
  given = null;
  inStorage((storage) => storage.removeItem(KEY));
}

/** A browser that blocks storage throws. The token then lasts until the page is loaded again. */
function inStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
