// Requests to the server's HTTP routes, with the token and with errors that are fit to show.

import { asSentence } from '../base/text.js';

/** @import { Scene, SceneObject } from './messages.js' */
/** @typedef {{signal: AbortSignal, onProgress: (bytes: number) => void}} Watcher */

/** @type {(scene: string) => string} */
const scenePath = (scene) => `api/scenes/${encodeURIComponent(scene)}`;

/** @param {Record<string, unknown>} fields Lists are joined with commas; null is left out. */
export function toQuery(fields) {
  return Object.entries(fields)
    .filter(([, value]) => value !== null && value !== undefined)
    .map(([key, value]) => `${key}=${encodeURIComponent(String(value)).replaceAll('%2C', ',')}`)
    .join('&');
}

/**
 * The server's own words, or else the status: a proxy may have answered in its place.
 * @param {number} status
 * @param {string} body
 */
function errorFrom(status, body) {
  try {
    return new Error(asSentence(JSON.parse(body).message));
  } catch {
    return new Error(status === 413 ? 'The file is larger than a proxy allows.' : `The server answered ${status}.`);
  }
}

/** The server's HTTP routes. Each method rejects with an error that is fit to show. */
export class Api {
  /** @type {Record<string, string>} */
  #headers;

  /** @param {string | undefined} token */
  constructor(token) {
    this.#headers = token ? { Authorization: `Bearer ${token}` } : {};
  }

  /** @returns {Promise<Scene[]>} */
  scenes() {
    return this.#json('api/scenes');
  }

  /**
   * @param {string} scene
   * @param {{q: string, offset: number, limit: number}} page
   * @returns {Promise<SceneObject[]>}
   */
  objects(scene, page) {
    return this.#json(`${scenePath(scene)}/objects?${toQuery(page)}`);
  }

  /**
   * @param {string} scene
   * @param {string} id
   * @returns {Promise<SceneObject>}
   */
  object(scene, id) {
    return this.#json(`${scenePath(scene)}/objects/${encodeURIComponent(id)}`);
  }

  /**
   * @param {string} scene
   * @param {string} extension
   * @param {Record<string, unknown>} view
   * @param {Watcher} watcher
   */
  image(scene, extension, view, watcher) {
    return this.#transfer(`${scenePath(scene)}/image.${extension}?${toQuery(view)}`, null, watcher);
  }

  /**
   * @param {string} scene
   * @param {File} file
   * @param {Watcher} watcher
   */
  upload(scene, file, watcher) {
    return this.#transfer(`${scenePath(scene)}?${toQuery({ file: file.name })}`, file, watcher);
  }

  /** @param {string} url */
  async #json(url) {
    const response = await fetch(url, { headers: this.#headers, cache: 'no-store' }).catch(() => {
      throw new Error('The server cannot be reached.');
    });
    if (!response.ok) throw errorFrom(response.status, await response.text());
    return response.json();
  }

  /**
   * Unlike `fetch`, XMLHttpRequest reports an upload's progress.
   * @param {string} url
   * @param {File | null} file What to PUT, or null to GET.
   * @param {Watcher} watcher
   * @returns {Promise<Blob>}
   */
  #transfer(url, file, { signal, onProgress }) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open(file ? 'PUT' : 'GET', url);
      request.responseType = 'blob';
      for (const [name, value] of Object.entries(this.#headers)) request.setRequestHeader(name, value);
      (file ? request.upload : request).onprogress = (event) => onProgress(event.loaded);
      request.onload = async () => {
        if (request.status < 300) resolve(request.response);
        else reject(errorFrom(request.status, await request.response.text()));
      };
      request.onerror = request.onabort = () => reject(new Error('The connection broke before the end.'));
      signal.addEventListener('abort', () => request.abort());
      request.send(file);
    });
  }
}
