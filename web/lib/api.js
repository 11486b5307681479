// SPDX-License-Identifier: MIT
/** The sign's HTTP API. It needs no page, so that tests can run the wizard from node. */

const TIMEOUT_MS = 15000;

export class ApiError extends Error {
  /**
   * @param {number} status 0 if the sign did not answer.
   * @param {string} [body] A problem document.
   */
  constructor(status, body = "") {
    let detail = status ? `The sign answered with error ${status}.` : "The sign did not answer.";
    try {
      detail = JSON.parse(body).detail ?? detail;
    } catch {
      // A proxy's error page says no more than its status.
    }
    super(detail);
    this.status = status;
  }
}

/**
 * A template tag that escapes the names in a route: route`images/${name}`.
 * @param {TemplateStringsArray} parts
 * @param {(string | number)[]} names
 */
export function route(parts, ...names) {
  // A URL loses these however they are escaped, and would then stand for the whole collection.
  const lost = names.find((name) => /^\.{0,2}$/.test(`${name}`));
  if (lost !== undefined) throw new Error(`A browser cannot use the name “${lost}”.`);
  return String.raw(parts, ...names.map(encodeURIComponent));
}

/** @param {unknown} body */
function encode(body) {
  if (body === undefined || body instanceof Blob) return body;
  if (typeof body === "string") return new Blob([body], { type: "text/plain;charset=utf-8" });
  return new Blob([JSON.stringify(body)], { type: "application/json" });
}

export class Api {
  /** @param {string} page The console's own URL. */
  constructor(page) {
    this.root = new URL("api/v1/", page).href;
    /** Called when the sign wants a token. */
    this.onUnauthorized = () => {};
  }

  /**
   * Throws an ApiError unless the reply is a success.
   * @param {string} method
   * @param {string} path
   * @param {unknown} [body] A blob, text, or anything else as JSON.
   * @param {RequestInit} [options]
   */
  async request(method, path, body, options) {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const reply = await fetch(this.root + path, {
      method,
      body: encode(body),
      cache: "no-store",
      signal,
      ...options,
    }).catch(() => {
      throw new ApiError(0);
    });
    if (reply.ok) return reply;
    if (reply.status === 401) this.onUnauthorized();
    throw new ApiError(reply.status, await reply.text());
  }

  /**
   * The same, giving the reply's JSON if it has any.
   * @param {string} method
   * @param {string} path
   * @param {unknown} [body]
   * @returns {Promise<any>}
   */
  async call(method, path, body) {
    const text = await (await this.request(method, path, body)).text();
    return text ? JSON.parse(text) : undefined;
  }

  /** @param {string} path */
  get(path) {
    return this.call("GET", path);
  }

  /** @param {string} path */
  async blob(path) {
    return (await this.request("GET", path)).blob();
  }

  /**
   * Only XMLHttpRequest tells how far an upload has come.
   * @param {string} path
   * @param {Blob} file
   * @param {(share: number) => void} onProgress
   * @returns {Promise<void>}
   */
  upload(path, file, onProgress) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 0);
      request.onloadend = () => {
        if (request.status === 401) this.onUnauthorized();
        if (request.status >= 200 && request.status < 300) resolve();
        else reject(new ApiError(request.status, request.responseText));
      };
      request.open("PUT", this.root + path);
      request.setRequestHeader("Content-Type", "application/octet-stream");
      request.send(file);
    });
  }
}
