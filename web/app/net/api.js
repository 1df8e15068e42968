// Requests to the server's HTTP routes, with the token and with errors that are fit to show.

import { asSentence } from '../base/text.js';

/** @import { Link, Role, Scene, SceneObject, Storey } from './messages.js' */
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
    // The Authorization header stays the browser's, for a proxy that asks for a password of its own.
    this.#headers = token ? { 'Scancast-Token': token } : {};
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
    return this.#json(`${scenePath(scene)}/objects?${toQuery({ ...page, groups: 1 })}`);
  }

  /**
   * @param {string} scene
   * @param {{parent?: string, offset?: number, limit: number}} page
   * @returns {Promise<SceneObject[]>}
   */
  tree(scene, page) {
    return this.#json(`${scenePath(scene)}/tree?${toQuery(page)}`);
  }

  /**
   * @param {string} scene
   * @param {string} id One into which the server has packed a long list.
   * @returns {Promise<string[]>}
   */
  unpack(scene, id) {
    return this.#json(`${scenePath(scene)}/sets/${encodeURIComponent(id)}`);
  }

  /**
   * @param {string} scene
   * @returns {Promise<Storey[]>}
   */
  storeys(scene) {
    return this.#json(`${scenePath(scene)}/storeys`);
  }

  /**
   * @param {string} scene
   * @returns {Promise<Link[]>}
   */
  links(scene) {
    return this.#json(`${scenePath(scene)}/links`);
  }

  /**
   * @param {string} scene
   * @param {{role: Role, name?: string, expires?: number}} link
   * @returns {Promise<Link & {token: string}>}
   */
  makeLink(scene, link) {
    return this.#json(`${scenePath(scene)}/links`, 'POST', link);
  }

  /**
   * @param {string} scene
   * @param {string} link
   */
  revokeLink(scene, link) {
    return this.#json(`${scenePath(scene)}/links/${encodeURIComponent(link)}`, 'DELETE');
  }

  /** @param {string} scene */
  deleteScene(scene) {
    return this.#json(scenePath(scene), 'DELETE');
  }

  /**
   * @param {string} scene One that is being imported.
   * @returns {Promise<{step: string, share: number | null}>}
   */
  progress(scene) {
    return this.#json(`${scenePath(scene)}/progress`);
  }

  /**
   * @param {string} scene
   * @param {string} extension
   * @param {Watcher} watcher
   */
  exportNotes(scene, extension, watcher) {
    return this.#transfer('GET', `${scenePath(scene)}/notes.${extension}`, null, watcher);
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
   * @param {Watcher} [watcher]
   */
  image(scene, extension, view, watcher) {
    // Lists of hidden objects outgrow a URL.
    const body = new Blob([JSON.stringify(view)], { type: 'application/json' });
    return this.#transfer('POST', `${scenePath(scene)}/image.${extension}`, body, watcher);
  }

  /**
   * @param {string} scene
   * @param {File} file
   * @param {Watcher} watcher
   */
  upload(scene, file, watcher) {
    return this.#transfer('PUT', `${scenePath(scene)}?${toQuery({ file: file.name })}`, file, watcher);
  }

  /**
   * @param {string} url
   * @param {object} [fields] The request's body.
   */
  async #json(url, method = 'GET', fields = undefined) {
    const headers = { ...this.#headers, ...(fields && { 'Content-Type': 'application/json' }) };
    const body = JSON.stringify(fields);
    const response = await fetch(url, { method, headers, body, cache: 'no-store' }).catch(() => {
      throw new Error('The server cannot be reached.');
    });
    if (!response.ok) throw errorFrom(response.status, await response.text());
    return response.json();
  }

  /**
   * Unlike `fetch`, XMLHttpRequest reports an upload's progress.
   * @param {'GET' | 'POST' | 'PUT'} method Progress counts the bytes sent for a PUT, and otherwise those received.
   * @param {string} url
   * @param {Blob | null} body
   * @param {Watcher} [watcher]
   * @returns {Promise<Blob>}
   */
  #transfer(method, url, body, watcher) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open(method, url);
      request.responseType = 'blob';
      for (const [name, value] of Object.entries(this.#headers)) request.setRequestHeader(name, value);
      (method === 'PUT' ? request.upload : request).onprogress = (event) => watcher?.onProgress(event.loaded);
      request.onload = async () => {
        if (request.status < 300) resolve(request.response);
        else reject(errorFrom(request.status, await request.response.text()));
      };
      request.onerror = request.onabort = () => reject(new Error('The connection broke before the end.'));
      watcher?.signal.addEventListener('abort', () => request.abort());
      request.send(body);
    });
  }
}
