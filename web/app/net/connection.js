// The WebSocket and its life: hello, questions and answers, the watchdog, and reconnecting.

import { Signal } from '../base/signal.js';

/** @import { Answers, Incoming, Refusal } from './messages.js' */
/** @typedef {{state: 'connecting' | 'open' | 'lost' | 'refused', refusal?: Refusal}} Status */

const FINAL_REFUSALS = ['unauthorized', 'unknown_scene', 'bad_protocol'];
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 4000;
const FULL_SERVER_RETRY_MS = 10000;
const PATIENCE_MS = 12000;

/** The WebSocket to the server. It says hello, matches answers to questions, and comes back after any break. */
export class Connection {
  status = new Signal(/** @type {Status} */ ({ state: 'connecting' }));
  /** @type {(message: ArrayBuffer) => void} */
  onBinary = () => {};

  #hello;
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Map<string, ((message: any) => void)[]>} */
  #listeners = new Map();
  /** @type {Map<string, (answer: any) => void>} */
  #questions = new Map();
  #questionCount = 0;
  #failures = 0;
  #watchdog = 0;

  /** @param {() => object} hello Gives the fields of each `hello`. */
  constructor(hello) {
    this.#hello = hello;
  }

  get isOpen() {
    return this.status.value.state === 'open';
  }

  /** Whether what was sent earlier still waits for the network. */
  get isBackedUp() {
    return (this.#socket?.bufferedAmount ?? 0) > 16384;
  }

  open() {
    const url = new URL('ws', location.href);
    url.protocol = url.protocol.replace('http', 'ws');
    const socket = (this.#socket = new WebSocket(url));
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => socket.send(JSON.stringify({ type: 'hello', protocol: 1, ...this.#hello() }));
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = () => this.#drop();
    this.#expectTraffic();
  }

  /**
   * @template {keyof Incoming} Type
   * @param {Type} type
   * @param {(message: Incoming[Type]) => void} listener
   */
  on(type, listener) {
    this.#listeners.set(type, [...(this.#listeners.get(type) ?? []), listener]);
  }

  /**
   * Sends a message, or drops it while the connection is down.
   * @param {string} type
   * @param {object} fields
   */
  send(type, fields) {
    if (!this.isOpen) return;
    this.#socket?.send(JSON.stringify({ type, ...fields }));
    if (type !== 'ack') this.#expectTraffic();
  }

  /**
   * @template {keyof Answers} Type
   * @param {Type} type
   * @param {object} fields
   * @returns {Promise<Answers[Type] | null>} Null if the server refuses or the connection breaks.
   */
  ask(type, fields) {
    if (!this.isOpen) return Promise.resolve(null);
    const id = `q${++this.#questionCount}`;
    this.send(type, { id, ...fields });
    return new Promise((resolve) => this.#questions.set(id, resolve));
  }

  /** @param {string | ArrayBuffer} data */
  #receive(data) {
    this.#calmWatchdog();
    if (typeof data !== 'string') return this.onBinary(data);
    const message = JSON.parse(data);
    const answer = this.#questions.get(message.id);
    if (answer && message.type !== 'edited') {
      this.#questions.delete(message.id);
      return answer(message.type === 'error' ? null : message);
    }
    if (message.type === 'error' && !this.isOpen) return this.#drop(message);
    if (message.type === 'welcome') {
      this.#failures = 0;
      this.status.value = { state: 'open' };
    }
    this.#listeners.get(message.type)?.forEach((listener) => listener(message));
  }

  /** A page cannot ping, so after a silence it asks an empty question. A second silence means that the link is dead. */
  #expectTraffic() {
    this.#watchdog ||= setTimeout(() => {
      this.#watchdog = setTimeout(() => this.#drop(), PATIENCE_MS);
      this.ask('probe', { rays: [] });
    }, PATIENCE_MS);
  }

  #calmWatchdog() {
    clearTimeout(this.#watchdog);
    this.#watchdog = 0;
  }

  /** @param {Refusal} [refusal] The server's answer to `hello`. */
  #drop(refusal) {
    this.#calmWatchdog();
    if (this.#socket) {
      this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
    }
    this.#socket = null;
    this.#questions.forEach((answer) => answer(null));
    this.#questions.clear();

    const isFinal = FINAL_REFUSALS.includes(refusal?.code ?? '');
    this.status.value = { state: isFinal ? 'refused' : 'lost', refusal };
    if (isFinal) return;
    const backOff = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++);
    // The jitter keeps a crowd from returning in the same instant.
    const wait = (refusal?.code === 'server_full' ? FULL_SERVER_RETRY_MS : backOff) * (0.5 + Math.random() / 2);
    setTimeout(() => this.open(), wait);
  }
}
