// The links under Share: one to the present view, and for the server's owner, links that let others into this scene.

import { formatTime } from '../../base/text.js';
import { throttled } from '../../base/timing.js';
import { agreed, byId, element, inputById, onSubmit, selectById, textButton } from '../../chrome/dom.js';
import { complain, notify } from '../../chrome/notices.js';
import { onOpen, openPanel } from '../../chrome/panels.js';
import { writeFragment } from '../../link.js';

/** @import { Link, Role } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */

/** @param {HTMLInputElement} input */
async function copyFrom(input) {
  input.select();
  try {
    await navigator.clipboard.writeText(input.value);
    return true;
  } catch {
    // A page on plain http has no clipboard API.
    return document.execCommand('copy');
  }
}

/** @param {Link} link */
function describe({ role, expires_at: expiry }) {
  if (!expiry) return `can ${role}`;
  return `can ${role} · ${Date.parse(expiry) < Date.now() ? 'expired' : 'until'} ${formatTime(expiry)}`;
}

class Links {
  #viewer;
  #address = inputById('link');
  #withOwnToken = inputById('link-token');
  /** The server tells a token only once, so only the newest link can be shown. @type {Link & {token: string} | null} */
  #made = null;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    const { token, room, rig, settings } = viewer;
    const showSoon = throttled(300, () => this.#show());
    for (const signal of [rig.pose, rig.mode, settings])
      signal.onChange(() => openPanel.value === 'people' && showSoon());
    onOpen('people', () => {
      this.#show();
      if (room.canManage.value) this.#list().catch(complain);
    });

    byId('link-token-row').hidden = !token || room.canManage.value;
    byId('link-token-text').textContent = `Let them in as I was, able to ${room.role.value}`;
    this.#withOwnToken.checked = room.role.value !== 'edit';
    this.#withOwnToken.onchange = () => this.#show();
    byId('copy-link').onclick = () => this.#copy();
    onSubmit('make-link', () => this.#make().catch(complain));
  }

  #show() {
    const { token, room, outlook } = this.#viewer;
    const entry = { token: this.#made?.token ?? (this.#withOwnToken.checked ? token : undefined), scene: room.name };
    this.#address.value = new URL(writeFragment(entry, outlook), location.href).href;
    const isLocked = Boolean(token) && !entry.token;
    byId('copy-link').classList.toggle('main', !isLocked);
    byId('link-use').textContent = this.#made
      ? `Whoever has it can ${this.#made.role}. Copy it now: it is not shown again.`
      : isLocked
        ? 'This address holds no token, so it is for those who can already get in.'
        : '';
  }

  async #copy() {
    this.#show();
    notify(
      (await copyFrom(this.#address)) ? 'Link copied.' : 'The browser does not allow copying. The link is selected.',
    );
  }

  async #make() {
    const { api, room } = this.#viewer;
    const name = inputById('link-name');
    this.#made = await api.makeLink(room.name, {
      role: /** @type {Role} */ (selectById('link-role').value),
      name: name.value.trim() || undefined,
      expires: Number(selectById('link-expiry').value) || undefined,
    });
    name.value = '';
    await this.#copy();
    await this.#list();
  }

  async #list() {
    const { api, room } = this.#viewer;
    const rows = (await api.links(room.name)).map((link) => {
      const text = [element('span', {}, link.name || 'Unnamed link'), element('small', {}, describe(link))];
      const revoke = textButton('Revoke', () => this.#revoke(link).catch(complain));
      return element('li', {}, element('div', { className: 'row' }, ...text), revoke);
    });
    byId('link-list').replaceChildren(...rows);
    byId('given-links').hidden = rows.length === 0;
  }

  /** @param {Link} link */
  async #revoke({ link, name }) {
    const { api, room } = this.#viewer;
    const question = name ? `Revoke the link “${name}”?` : 'Revoke this link?';
    if (!(await agreed(question, 'Whoever uses it is shut out at once. Their notes stay.', 'Revoke'))) return;
    await api.revokeLink(room.name, link);
    if (this.#made?.link === link) this.#made = null;
    this.#show();
    await this.#list();
  }
}

/** @param {Viewer} viewer */
export function setUpLinks(viewer) {
  new Links(viewer);
}
